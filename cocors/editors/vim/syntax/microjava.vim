" MicroJava, with the words of every edition.
if exists('b:current_syntax')
  finish
endif

syntax keyword microjavaStructure program class enum extends nextgroup=microjavaName skipwhite
syntax match microjavaName contained /\a\w*/
syntax keyword microjavaStatement break case continue do else for if return switch while
syntax keyword microjavaKeyword new print read this
syntax keyword microjavaModifier abstract const final
syntax keyword microjavaType bool char int void
syntax keyword microjavaConstant eol false null true
syntax match microjavaBuiltin /\<\%(chr\|len\|ord\)\ze\s*(\|\.\@1<=length\>/
syntax match microjavaNumber /\<\d\+\>/
syntax match microjavaCharacter /'\%(\\.\|[^\\]\)'/
syntax match microjavaComment +//.*+ contains=@Spell
syntax region microjavaBlockComment matchgroup=microjavaComment start=+/\*+ end=+\*/+ contains=microjavaBlockComment,@Spell
syntax sync fromstart

highlight default link microjavaStructure Structure
highlight default link microjavaName Identifier
highlight default link microjavaStatement Statement
highlight default link microjavaKeyword Keyword
highlight default link microjavaModifier StorageClass
highlight default link microjavaType Type
highlight default link microjavaConstant Constant
highlight default link microjavaBuiltin Function
highlight default link microjavaNumber Number
highlight default link microjavaCharacter Character
highlight default link microjavaComment Comment
highlight default link microjavaBlockComment Comment

let b:current_syntax = 'microjava'
