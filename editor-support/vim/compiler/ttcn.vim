" :make checks the file in the window, and what it imports.
if exists('current_compiler')
  finish
endif
let current_compiler = 'ttcn'

CompilerSet makeprg=ttcn\ check\ %:p:S
" The indented lines quote the source, which may itself look like an error.
CompilerSet errorformat=%-G\ \ %.%#,%f:%l:%c:\ %trror:\ %m,%f:%l:%c:\ %tarning:\ %m
