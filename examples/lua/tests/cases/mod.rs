//! Programs at the edges of Lua's rules. `against_luac.rs` confirms each verdict with `luac`.

fn names(prefix: &str, count: usize) -> String {
    (0..count).map(|index| format!("{prefix}{index}")).collect::<Vec<_>>().join(",")
}

fn nested(open: &str, inner: &str, close: &str, levels: usize) -> String {
    format!("{}{inner}{}", open.repeat(levels), close.repeat(levels))
}

/// A function that uses `count` outer variables, and then `last`.
fn upvalues(count: usize, last: &str) -> String {
    let (a, b) = (names("a", 150), names("b", count - 150));
    format!("local {a} function f() local {b} return function() a0 = {{{a},{b}}} {last} end end")
}

/// Programs just within and just beyond a limit, with words of the error.
fn limits() -> Vec<(String, String, &'static str)> {
    let limit =
        |program: fn(usize) -> String, most, words| (program(most), program(most + 1), words);
    vec![
        limit(|n| format!("local {}", names("a", n)), 200, "200 local"),
        limit(|n| format!("function t:f({}) end", names("a", n)), 199, "200 local"),
        limit(|n| format!("local {} for i = 1, 2 do end", names("a", n)), 196, "200 local"),
        limit(|n| format!("for {} in x do end", names("a", n)), 196, "200 local"),
        limit(|n| format!("do local {0} end local {0}", names("a", n)), 200, "200 local"),
        limit(|n| upvalues(n, ""), 255, "255 outer"),
        limit(|n| upvalues(n, "print()"), 254, "255 outer"),
        limit(|n| format!("f({})", names("a", n)), 253, "registers"),
        limit(|n| format!("local a, b t:f({})", names("a", n)), 250, "registers"),
        limit(|n| format!("return {}", names("a", n)), 254, "registers"),
        limit(|n| format!("{} = 1", names("a", n)), 197, "targets"),
        limit(|n| nested("do ", "", "end ", n), 198, "too deeply"),
        limit(|n| nested("if x then ", "", "end ", n), 197, "too deeply"),
        limit(|n| nested("function f() ", "", "end ", n), 198, "too deeply"),
        limit(|n| format!("x = {}", nested("(", "1", ")", n)), 196, "too deeply"),
        limit(|n| format!("return {}", nested("{", "", "}", n)), 197, "too deeply"),
        limit(|n| nested("f(", "", ")", n), 198, "too deeply"),
        limit(|n| format!("x = {}", nested("a .. ", "a", "", n)), 196, "too deeply"),
        limit(|n| format!("x = {}", nested("a + -(", "a", ")", n)), 65, "too deeply"),
    ]
}

/// Programs that Lua takes.
pub fn valid() -> Vec<Vec<u8>> {
    let short: &[&[u8]] = &[
        b"",
        b"#!/usr/bin/lua",
        b"#!/usr/bin/lua\r]] \nreturn function() end",
        b"\xEF\xBB\xBF# first\nx = #t",
        b"x = '\xE9\xFF\0\0\x1A' -- \xC3",
        b"x = '\xC3\xA9' .. [[\xE2\x82\xAC]]",
        b"x = 1 -- no line end",
        b"--",
        b"--[ not long\n--[= not long\n--[==x ]==]\n---[[\nx = 1",
        b"--[==[ ]] ]=] \n ]==] x = 1 --[[]] y = 2",
        b"-- ends at CR\rx = 1\x0B\x0C",
        b"x = [==[\r\n]]\n\r]=]]==] return function() end",
        b"x = 'a\\\nb\\\r\nc\\\n\rd\\\re' .. 'f\\z \n\n\t g\\z' return function() end",
        br#"x = "\a\b\f\n\r\t\v\\\"\'\x00\xfF\0\25\255\2555\u{0}\u{000000007FFFFFFF}""#,
        b"x = {3, 3., .5, 3.e1, 3e-1, 3E+1, 0xA, 0Xa., 0x.8, 0xA.8p-1, 0xep1, 0xe+1, 1e999, 09}",
        b"x = 99999999999999999999 + 0xFFFFFFFFFFFFFFFFF .. 1 .. 2",
        b"x = a or b and c < d | e ~ f & g << h .. i .. j + k * -l ^ -m ^ n",
        b"x = -a ^ b * c - d - e .. f >> g & h ~ i | j ~= k == l and m or not #~n // o % p",
        b"x = {a, b = c, [d] = e; f == g, (h), i(), ...; } y = {f(), (f())} z = {(...)}",
        b"return (f()), (...), t[ [[k]] ], {[ [[k]] ] = 1}",
        b"f'a' f[[b]] f{} f()() a.b:c'd'.e[f]:g{} (f)() ;('x'):rep(2)",
        b"a, b.c, d[1], f().g, (h).i = 1 f().x = 1 + 2 (g)()",
        b"local a <const>, b <close>, c = 1, nil local const, close <const> = 1, 2",
        b"local a <const> = 1 do local a a = 2 end for a = 1, 2 do a = 3 end a.b = 4",
        b"local a <const> = function() a = 1 end local function f(a) a = 1 end",
        b"local self <const> = 1 function t:f() self = 2 end",
        b"do local a <close> = nil end a = 1 local b <close> local c <close>",
        b"local f <const> = {} function f.g() end function f:h() end local function f() f = 1 end",
        b"function a.b.c:d(e, ...) return ..., function(...) return ... end end return ...;",
        b"while a do if b then break end if c then ; break end do break end f() end",
        b"repeat local a = f() break until a for k, v in f, s do break end for i = 1, 2, 3 do end",
        b"if a then elseif b then return else return 1; end ;;",
        b"::top:: do goto top end goto done ::done::",
        b"local\nfunction\nf\n(\n)\nend\nfunction\ng\n(\n)\nend\nh = function\n(\n)\nend\n",
    ];
    let chains = [".b()", ":b()", "()", "[1]()"].map(|step| format!("a{}", step.repeat(3_000)));
    let long = limits().into_iter().map(|(within, ..)| within).chain(chains);
    short.iter().map(|program| program.to_vec()).chain(long.map(Vec::from)).collect()
}

/// Programs that Lua refuses, with words of our first error.
pub fn faulty() -> Vec<(Vec<u8>, &'static str)> {
    let short: &[(&[u8], &str)] = &[
        (b"\n#!/usr/bin/lua", "`#`"),
        (b"\xEF\xBB\xBF\xEF\xBB\xBFx = 1", "\u{EF}"),
        (b"caf\xC3\xA9 = 1", "\u{E9}"),
        (b"x = 1\n\x1A", "1a"),
        (b"x = 3x", "malformed number"),
        (b"x = 1..2", "malformed number"),
        (b"x = 1.2.3", "malformed number"),
        (b"x = 1e+", "malformed number"),
        (b"x = 0x", "malformed number"),
        (b"x = 0x.p1", "malformed number"),
        (b"x = 0x1p", "malformed number"),
        (b"x = 1y = 2", "malformed number"),
        (b"x = 1e1_ = 2", "malformed number"),
        (b"x = 0xfor 2", "malformed number"),
        (b"x = 0x1...2", "malformed number"),
        (b"x = 'a\nb'", "'a"),
        (b"x = 'a\rb'", "'a"),
        (b"x = 'a\\\n\nb'", "never closed"),
        (b"x = 'a\\z b\nc'", "never closed"),
        (b"x = 'a\\'", "never closed"),
        (b"x = [=[ ]]", "never closed"),
        (b"x = [= 1", "`[`"),
        (b"x = 1 --[[ ]=]", "never closed"),
        (br"x = '\q'", "unknown escape"),
        (b"x = '\\\xC3\xA9'", "unknown escape"),
        (br"x = '\n\x1'", "two hexadecimal"),
        (br"x = '\256'", "255"),
        (br"x = '\u41'", "braces"),
        (br"x = '\u{}'", "braces"),
        (br"x = '\u{41'", "braces"),
        (br"x = '\u{80000000}'", "7FFFFFFF"),
        (b"local a <static> = 1", "unknown attribute"),
        (b"local a <const>= 1", "`>=`"),
        (b"local a <close>, b, c <close>", "only one"),
        (b"for a <const> = 1, 2 do end", "`<`"),
        (b"local a <const> = 1 b, a = 2", "`<const>`"),
        (b"local a <close> function f() a = 2 end", "`<close>`"),
        (b"local a <const> = 1 function a() end", "`<const>`"),
        (b"local a <const> = 1 local a = function() a = 2 end", "`<const>`"),
        (b"local a <const> = 1 for a in function() a = 2 end do end", "`<const>`"),
        (b"repeat local a <const> = 1 until function() a = 2 end", "`<const>`"),
        (b"function f() return ... end", "`...`"),
        (b"function f(...) return function() return ... end end", "`...`"),
        (b"function f(..., a) end", "`)`"),
        (b"function f(a,) end", "name"),
        (b"function a:b.c() end", "`.`"),
        (b"break", "loop"),
        (b"while a do end break", "loop"),
        (b"while a do f(function() break end) end", "loop"),
        (b"a", "expected"),
        (b"a.b", "expected"),
        (b"f().b", "expected"),
        (b"(f())", "expected"),
        (b"a:b", "arguments"),
        (b"a + b", "`+`"),
        (b"f() = 1", "`=`"),
        (b"(a) = 1", "`=`"),
        (b"a, f() = 1", "assigned"),
        (b"a, (b) = 1", "assigned"),
        (b"a.b = 1 'c'", "'c'"),
        (b"'a':len()", "'a'"),
        (b"x = {a.b = 1}", "`=`"),
        (b"x = {,}", "`,`"),
        (b"x = {1,,}", "`,`"),
        (b"f(a,)", "expression"),
        (b"x = a != b", "!"),
        (b"return 1 x = 2", "`x`"),
        (b"return;;", "`;`"),
        (b"for a, b = 1, 2 do end", "`in`"),
        (b"goto = 1", "`=`"),
    ];
    let long = limits().into_iter().map(|(_, beyond, words)| (beyond.into(), words));
    short.iter().map(|&(program, words)| (program.to_vec(), words)).chain(long).collect()
}
