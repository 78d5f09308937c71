" Highlighting for BLOKS stories.
if exists("b:current_syntax")
  finish
endif
scriptencoding utf-8
syntax case ignore

" Most command words are ordinary names anywhere but at the start of a line.
syntax match bloksCommand "\v^\s*\zs<(else|choose|option|go|return|stop|ending|local|put|remove|wait|heading|status|include)>"
syntax keyword bloksCommand say set call if repeat end
syntax keyword bloksCommand blok nextgroup=bloksName skipwhite
syntax match bloksName "\k\+" contained
syntax keyword bloksWord to times is not and or once in from while
syntax match bloksWord "\v<(contains|with|needs|first\s+time|for\s+each|(greater|less)\s+than|at\s+(least|most))>"
syntax match bloksFunction "\v<(input|random|length|number|lower|upper|trim|capital|min|max|visits)\ze\s*\("
syntax keyword bloksBoolean true false
syntax match bloksNumber "\v<\d+(\.\d+)?>"
syntax region bloksText start=+"+ skip=+""+ end=+"+ oneline contains=@Spell
" Curly quotes pair up, so speech may stand inside a text. One with no partner is plain.
syntax region bloksText matchgroup=bloksText start=+“+ end=+”+ oneline contains=bloksSpeech,@Spell
syntax region bloksSpeech matchgroup=bloksText start=+“\ze.*”.*”+ end=+”+ oneline contained contains=bloksSpeech,@Spell
" These are how German and Swedish word processors save a text.
syntax region bloksText start=+[„”]+ end=+[“”]+ oneline contains=@Spell
syntax match bloksComment "#.*" contains=@Spell

" A bar outside a text starts prose: a line of it, or an option's label.
syntax region bloksProse matchgroup=bloksCommand start="|" end="$" keepend contains=bloksEscape,bloksFill,bloksPart,bloksMark,bloksNote,bloksStress,@Spell
syntax match bloksEscape "\\." contained
syntax match bloksStress "\*\+" contained
syntax region bloksFill matchgroup=bloksEscape start="{" end="}" contained contains=@bloksValue
" These come after the fill, since the last item that matches at a place wins.
syntax region bloksPart matchgroup=bloksCommand start="\v\{\s*(else\s+)?if>" end="}" contained contains=@bloksValue
syntax match bloksMark "\v\{\s*(else|end|or|in\s+turn|in\s+a\s+loop|at\s+random|go\s+on)\s*\}" contained
syntax region bloksNote start="{\s*#" end="}" contained contains=@Spell
syntax cluster bloksValue contains=bloksText,bloksNumber,bloksBoolean,bloksFunction,bloksWord

highlight default link bloksCommand Statement
highlight default link bloksName Function
highlight default link bloksWord Keyword
highlight default link bloksFunction Function
highlight default link bloksNumber Number
highlight default link bloksText String
highlight default link bloksSpeech String
highlight default link bloksProse String
highlight default link bloksFill Identifier
highlight default link bloksPart Identifier
highlight default link bloksMark Statement
highlight default link bloksNote Comment
highlight default link bloksBoolean Boolean
highlight default link bloksEscape Special
highlight default link bloksStress Special
highlight default link bloksComment Comment

let b:current_syntax = "bloks"
