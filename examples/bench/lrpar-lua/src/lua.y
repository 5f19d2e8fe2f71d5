// Lua 5.4 without precedence. Any expression may stand before the `=` of a field, and any variable
// or call after the first target of an assignment. Of the long strings, `lua.l` reads only `[[ ]]`.
%start Block
// No rule takes this token, so an odd character is repaired like any other mistake.
%token invalid
%%
Block: Statements | Statements "return" MaybeExprs | Statements "return" MaybeExprs ";" ;
Statements: | Statements Statement ;

// These come before `Statement`, so that a `(` after a call continues it, as in Lua.
Suffixed: Place | Call | "(" Expr ")" ;
Place: "name" | Suffixed "." "name" | Suffixed "[" Expr "]" ;
Call: Suffixed Arguments | Suffixed ":" "name" Arguments ;
Arguments: "(" MaybeExprs ")" | Table | "string" ;

Statement
    : ";" | "break" | "goto" "name" | "::" "name" "::"
    | "do" Block "end"
    | "while" Expr "do" Block "end"
    | "repeat" Block "until" Expr
    | "if" Branches "end"
    | "if" Branches "else" Block "end"
    | "for" "name" "=" Expr "," Expr "do" Block "end"
    | "for" "name" "=" Expr "," Expr "," Expr "do" Block "end"
    | "for" Names "in" Exprs "do" Block "end"
    | "function" Path Body
    | "function" Path ":" "name" Body
    | "local" "function" "name" Body
    | "local" Locals
    | "local" Locals "=" Exprs
    | Targets "=" Exprs
    | Call
    ;
Branches: Expr "then" Block | Branches "elseif" Expr "then" Block ;
Names: "name" | Names "," "name" ;
Path: "name" | Path "." "name" ;
Locals: Local | Locals "," Local ;
Local: "name" | "name" "<" "name" ">" ;
Targets: Place | Targets "," Suffixed ;

Body: "(" Parameters ")" Block "end" ;
Parameters: | "..." | Names | Names "," "..." ;

MaybeExprs: | Exprs ;
Exprs: Expr | Exprs "," Expr ;
Expr: Operand | Expr Operator Operand ;
Operand
    : "-" Operand | "not" Operand | "#" Operand | "~" Operand
    | "nil" | "true" | "false" | "..." | "number" | "string" | Table | "function" Body | Suffixed
    ;
Operator
    : "or" | "and" | "<" | ">" | "<=" | ">=" | "~=" | "==" | "|" | "~" | "&" | "<<" | ">>"
    | ".." | "+" | "-" | "*" | "/" | "//" | "%" | "^"
    ;

Table: "{" "}" | "{" Fields "}" | "{" Fields Separator "}" ;
Fields: Field | Fields Separator Field ;
Separator: "," | ";" ;
Field: "[" Expr "]" "=" Expr | Expr | Expr "=" Expr ;
