" Cocol/R, with the additions of cocors and with Rust as the host language.
if exists('b:current_syntax')
  finish
endif

syntax include @atgRustItems syntax/rust.vim
unlet! b:current_syntax

let s:section = '\<\%(IGNORECASE\|CHARACTERS\|TOKENS\|PRAGMAS\|COMMENTS\|IGNORE\|PRODUCTIONS\|END\)\>'
let s:name = '\<\K\k*'

" Of the items that start at one place, Vim takes the one that is defined last.
execute 'syntax region atgDeclaration matchgroup=atgDeclared start=/' . s:name . '/ matchgroup=NONE'
      \ 'skip=/\.\./ end=/\./ end=/\ze' . s:section . '/ end=/\ze@\%(as\|entry\|fragment\|inline\|mode\|soft\)\>/'
      \ 'contains=@atgRightSide'
execute 'syntax match atgSection /' . s:section . '/'
execute 'syntax region atgSkipped matchgroup=atgSection start=/\<\%(COMMENTS\|IGNORE\|END\)\>/'
      \ 'end=/\ze' . s:section . '/ contains=@atgRightSide'
execute 'syntax region atgMembers matchgroup=atgSection start=/\<COMPILER\>/'
      \ 'end=/\ze' . s:section . '/ contains=@atgRustItems,atgDirective'
syntax cluster atgRightSide contains=atgKeyword,atgOperator,atgMark,atgString,atgComment,atgBlockComment,
      \atgDirective,atgAction,atgAttributes,atgCondition,atgLabel

syntax match atgKeyword contained /\<\%(ANY\|CASE\|CHR\|CONTEXT\|FROM\|IF\|NESTED\|SYNC\|TO\|WEAK\)\>/
syntax match atgOperator contained /[=|+-]\|\.\./
syntax match atgMark /@\w\+/
execute 'syntax match atgLabel contained /' . s:name . '\ze\s*:/'
syntax match atgMark /@node(/ nextgroup=atgNode skipwhite
execute 'syntax match atgNode contained /' . s:name . '/'
syntax match atgMark /@mode\>\|@push(/ nextgroup=atgMode skipwhite
execute 'syntax match atgMode contained /' . s:name . '/'
syntax match atgDirective /\S\@1<!\$\w\+\%(=[[:alnum:]_.:-]*\)\=\S\@!/
syntax region atgString start=/"/ end=/"\|$/ contains=atgEscape
syntax region atgString start=/'/ end=/'\|$/ contains=atgEscape
syntax match atgEscape contained /\\\%(u{\x\+}\|[ux]\x\{2,4}\|.\)/
syntax match atgComment +//.*+ contains=@Spell
syntax region atgBlockComment matchgroup=atgComment start=+/\*+ end=+\*/+ contains=atgBlockComment,@Spell

" Neither the `.)` of `Some(..)` ends an action, nor is the dot of `n = 1.)` part of a number.
syntax cluster atgRust contains=@atgRustItems,atgParentheses,atgLastNumber
syntax region atgParentheses contained matchgroup=atgRustSign start=/(/ end=/)/ contains=@atgRust
syntax match atgLastNumber contained /\<\d\+\ze\.[)>]/
syntax region atgAction matchgroup=atgDelimiter start=/(\./ end=/\.)/ contains=@atgRust
syntax region atgCondition contained matchgroup=atgKeyword start=/\%(\<IF\|@when\)\s*(/ end=/)/
      \ contains=@atgRust
syntax region atgAngles contained matchgroup=atgRustSign start=/<\%([ =]\|< \)\@!/ end=/>/
      \ contains=@atgRust,atgAngles
syntax region atgAttributes contained matchgroup=atgDelimiter start=/</ end=/>/
      \ contains=@atgRust,atgAngles,atgOut
syntax region atgAttributes contained matchgroup=atgDelimiter start=/<\./ end=/\.>/
      \ contains=@atgRust,atgOut
syntax match atgOut contained /\<out\>\ze\s\+[[:alnum:]_*(]/

syntax region atgPreamble start=/\%^\%(COMPILER\>\)\@!/ end=/\ze\<COMPILER\>/
      \ contains=@atgRustItems,atgDirective
syntax sync fromstart

highlight default link atgSection Statement
highlight default link atgDeclared Function
highlight default link atgKeyword Keyword
highlight default link atgOperator Operator
highlight default link atgMark PreProc
highlight default link atgMode Type
highlight default link atgNode Type
highlight default link atgLabel Identifier
highlight default link atgDirective PreProc
highlight default link atgString String
highlight default link atgEscape SpecialChar
highlight default link atgComment Comment
highlight default link atgBlockComment Comment
highlight default link atgDelimiter Delimiter
highlight default link atgLastNumber Number
highlight default link atgOut StorageClass

unlet s:section s:name
let b:current_syntax = 'atg'
