" Checks the highlighting in a real Vim: vim -u NONE -i NONE -es -S editors/vim/test.vim
set nocompatible encoding=utf-8
scriptencoding utf-8
let &runtimepath = expand('<sfile>:p:h') . ',' . $VIMRUNTIME
syntax on
set filetype=bloks

" Each line, and the part of it that is coloured as text.
for [s:line, s:text] in [
      \ ['say "a ""if"" #" + b', '"a ""if"" #"'],
      \ ['say “a “b” if # c” + d', '“a “b” if # c”'],
      \ ['say “a “b “c”” if” + d + “e”', '“a “b “c”” if”“e”'],
      \ ['say ““a”” + b', '““a””'],
      \ ['say “a “b” + c', '“a “b”'],
      \ ['say „if“ + a + ”if” + b', '„if“”if”'],
      \ ['say "“" + a + "”"', '"“""”"'],
      \ ['| “a” {b + “c “d” }”} e', ' “a” “c “d” }” e'],
      \ ]
  call setline(1, [s:line, 'say 1'])
  let s:coloured = ''
  for s:at in range(strchars(s:line))
    if synIDtrans(synID(1, byteidx(s:line, s:at) + 1, 1)) == synIDtrans(hlID('String'))
      let s:coloured .= strcharpart(s:line, s:at, 1)
    endif
  endfor
  call assert_equal(s:text, s:coloured)
  call assert_equal('bloksCommand', synIDattr(synID(2, 1, 1), 'name'), s:line)
endfor

verbose echo join(v:errors, "\n")
execute empty(v:errors) ? 'quit!' : 'cquit'
