if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:/*,mb:*,ex:*/,:// commentstring=//\ %s
setlocal formatoptions-=t formatoptions+=croql
setlocal suffixesadd=.ttcn,.ttcn3,.ttcnpp
compiler ttcn

let b:undo_ftplugin = 'setlocal comments< commentstring< formatoptions< suffixesadd<'
      \ . ' makeprg< errorformat<'
