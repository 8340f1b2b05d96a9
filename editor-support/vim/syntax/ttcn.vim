" Syntax of TTCN-3, with Titan's dialect and pyttcn's additions.
if exists('b:current_syntax')
  finish
endif

syntax case match
syntax iskeyword @,48-57,_

" From here on, written by editor-support/write_syntax.py.
syntax keyword ttcnType address anytype bitstring boolean charstring default float hexstring
syntax keyword ttcnType integer octetstring timer universal verdicttype
syntax keyword ttcnConstant false getverdict infinity mtc not_a_number nowait null omit self
syntax keyword ttcnConstant system true
syntax keyword ttcnVerdict error fail inconc none pass
syntax keyword ttcnOperator and and4b mod not not4b or or4b rem xor xor4b
syntax keyword ttcnOperation action activate alive call catch char check checkstate clear
syntax keyword ttcnOperation complement connect create deactivate disconnect done execute getcall
syntax keyword ttcnOperation getreply halt kill killed log match permutation raise read receive
syntax keyword ttcnOperation reply running send setencode setverdict start stop subset superset
syntax keyword ttcnOperation timeout trigger unmap valueof
syntax keyword ttcnKeyword all alt altstep any break case component const continue control
syntax keyword ttcnKeyword decmatch do else encode enumerated except exception extends extension
syntax keyword ttcnKeyword external for friend from function goto group if ifpresent import in
syntax keyword ttcnKeyword inout interleave label language length map message mixed modifies
syntax keyword ttcnKeyword module modulepar noblock of on optional out override param pattern
syntax keyword ttcnKeyword port present private procedure public record recursive repeat return
syntax keyword ttcnKeyword runs select sender set signature template testcase to type union value
syntax keyword ttcnKeyword var variant while with
syntax match ttcnKeyword "\<display\>"
syntax match ttcnKeyword "\v\.@1<!<%(after|during|erroneous|expect|implies|no)\ze\s+[[:alnum:]_({]"
syntax match ttcnKeyword "\v\.@1<!<%(objid|realtime|timestamp|verdict|within)\ze\s+[[:alnum:]_({]"
syntax match ttcnModifier "\v\@%(abstract|catch|control|decoded|default|deterministic|dynamic)>"
syntax match ttcnModifier "\v\@%(fuzzy|index|lazy|local|nocase|nodefault|profiler|try|update)>"
" Up to here.

syntax match ttcnNumber "\v<\d+%(\.\d+)?%([eE][-+]?\d+)?>"
syntax match ttcnBinary "'[^']*'[BHObho]"
syntax match ttcnMacro "\v<__\u+__>|\%\a+"
syntax match ttcnDirective "^\s*#\s*\w\+"
syntax match ttcnRoutine "\v%(<%(function|testcase|altstep|signature)\s+)@20<=<\a\w*"

" A string that is still being typed ends where the next routine begins.
syntax region ttcnString start=+"+ skip=+\\.\|""+ end=+"+ contains=ttcnEscape
      \ end="\v^\ze\s*%(function|testcase|altstep)\s+\w+\s*\("
syntax match ttcnEscape +\\.+ contained
" The standard's way to write one backslash; for Titan it would start a longer string.
syntax match ttcnString +"\\"\ze[^"]*$+

syntax keyword ttcnTodo TODO FIXME XXX contained
syntax match ttcnComment "//.*" contains=ttcnTodo,@Spell
syntax region ttcnComment start="/\*" end="\*/" contains=ttcnTodo,@Spell
syntax region ttcnBlock start="{" end="}" transparent fold
syntax sync minlines=300

highlight default link ttcnType Type
highlight default link ttcnConstant Constant
highlight default link ttcnVerdict Special
highlight default link ttcnOperator Operator
highlight default link ttcnOperation Identifier
highlight default link ttcnKeyword Keyword
highlight default link ttcnModifier StorageClass
highlight default link ttcnNumber Number
highlight default link ttcnBinary String
highlight default link ttcnMacro Macro
highlight default link ttcnDirective PreProc
highlight default link ttcnRoutine Function
highlight default link ttcnString String
highlight default link ttcnEscape SpecialChar
highlight default link ttcnTodo Todo
highlight default link ttcnComment Comment

let b:current_syntax = 'ttcn'
