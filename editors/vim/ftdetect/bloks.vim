autocmd BufRead,BufNewFile *.bloks set filetype=bloks
