" Vim and Neovim already call the language `ttcn`, but know only the first of these suffixes.
autocmd BufNewFile,BufRead *.ttcn,*.ttcn3,*.ttcnpp setfiletype ttcn
