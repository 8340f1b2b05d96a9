" Indents by brackets. 'cindent' would take `case`, `Type:value` and `[]` for what they are in C.
if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=TtcnIndent(v:lnum) indentkeys=0},0),!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

function! s:IsText(line, column) abort
  return synIDattr(synID(a:line, a:column, 0), 'name') =~# '\v^ttcn%(Comment|String|Escape|Todo)'
endfunction

" Moves the cursor to the bracket that is open there, and returns its line, or 0.
function! s:ToOpening() abort
  return searchpair('[{(]', '', '[})]', 'bW', 's:IsText(line("."), col("."))')
endfunction

function! TtcnIndent(line) abort
  let text = getline(a:line)
  " The lines of a long string or comment are the user's own.
  if s:IsText(a:line, 1) && text !~# '^\(/[/*]\|"\)'
    return -1
  endif
  call cursor(a:line, 1)
  let opening = s:ToOpening()
  if opening == 0
    return 0
  endif
  let closes = text =~# '^\s*[})]'
  let rest = strpart(getline(opening), col('.') - 1)
  if rest =~# '^(\s*[^ /]' && !closes
    return virtcol('.')
  endif
  " After parameters that take several lines, a block goes by the first of them.
  while rest =~# '^{' && search(')', 'bW', line('.')) > 0
    if !s:IsText(line('.'), col('.')) && s:ToOpening() > 0
      let opening = line('.')
    endif
  endwhile
  return indent(opening) + (closes ? 0 : shiftwidth())
endfunction
