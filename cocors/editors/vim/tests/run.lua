-- Tests the syntax files and the server in a headless Neovim. `.ci/editors` runs it.
local editors = vim.fn.fnamemodify(debug.getinfo(1).source:sub(2), ":p:h:h:h")
vim.opt.runtimepath:append(editors .. "/vim")
vim.cmd("runtime! ftdetect/cocors.vim | filetype plugin on | syntax on | set hidden noswapfile")
local scratch = vim.fn.tempname()
vim.fn.mkdir(scratch)

local function same(found, expected, what)
  assert(vim.deep_equal(found, expected), (what or "") .. ": found " .. vim.inspect(found))
end

-- Puts the cursor on the `^` of a piece of the text.
local function go_to(marked)
  local before, after = marked:match("(.-)^(.*)")
  for number, line in ipairs(vim.fn.getline(1, "$")) do
    local start = line:find(before .. after, 1, true)
    if start then
      return vim.fn.cursor(number, start + #before)
    end
  end
  error("no " .. marked)
end

local function group()
  -- Vim may keep a keyword's group for the next question about its line, so another line is asked first.
  vim.fn.synID(1, 1, 1)
  return vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name")
end

local function edit(name, lines)
  vim.fn.writefile(lines, scratch .. "/" .. name)
  vim.cmd("edit " .. scratch .. "/" .. name)
end

local function eventually(what, holds)
  assert(vim.wait(60000, holds, 10), "never " .. what)
end

local function diagnostics(count)
  eventually(count .. " diagnostics", function() return #vim.diagnostic.get(0) == count end)
  return vim.diagnostic.get(0)
end

local function ask(method, more)
  local params = vim.tbl_extend("keep", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
  local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000))
  return reply.result
end

local function apply_first_fix()
  local range = vim.lsp.util.make_range_params(0, "utf-16").range
  local fixes = ask("codeAction", { range = range, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, "utf-16")
end

local function labels(items)
  return vim.tbl_map(function(item) return item.label or item.name end, items)
end

local tests = {}

function tests.a_marked_place_of_the_samples_has_its_group()
  for _, row in ipairs(vim.list_slice(vim.fn.readfile(editors .. "/samples/expected.txt"), 2)) do
    local name, marked, _, expected = unpack(vim.split(row, " | ", true))
    vim.cmd("edit " .. editors .. "/samples/" .. name)
    go_to(marked)
    same(group(), expected, row)
  end
end

function tests.highlighting_keeps_in_step_through_the_repositorys_files()
  for _, name in ipairs(vim.split(vim.env.SAMPLES, "\n")) do
    vim.cmd("edit " .. vim.fn.fnameescape(name))
    local is_program = name:match("%.mj$")
    assert(vim.fn.search(is_program and "void main" or "^END\\>", "w") > 0, name)
    same(group(), is_program and "microjavaType" or "atgSection", name)
  end
end

function tests.the_server_helps_with_a_grammar()
  require("cocors").serve(scratch .. "/*.atg")
  edit("G.atg", {
    "COMPILER G PRODUCTIONS",
    '  G = "é😀" Item { "," Item }.',
    '  @entyr Item<out n: i64> = "x" | "y".',
    "END G.",
  })
  same(diagnostics(1)[1].lnum, 2)
  go_to('😀" ^Item')
  vim.lsp.buf.definition()
  eventually("at the definition", function() return vim.fn.line(".") == 3 end)
  same(labels(ask("documentSymbol")), { "G", "Item" })
  apply_first_fix()
  same(diagnostics(2)[1].col, #'  G = "é😀" ')

  go_to('😀" ^Item')
  assert(ask("hover").contents.value:find('FIRST: `"x" "y"`', 1, true))
  assert(vim.tbl_contains(labels(ask("completion")), "@ahead"))
  vim.lsp.buf.rename("Größe")
  eventually("renamed", function() return vim.fn.getline(2) == '  G = "é😀" Größe { "," Größe }.' end)
  vim.cmd("2s/Größe/&<out _>/g")
  diagnostics(0)
end

function tests.saving_a_grammar_shows_rustcs_errors()
  vim.fn.mkdir(scratch .. "/crate/src", "p")
  vim.fn.writefile({ "[package]", 'name = "g"', 'edition = "2024"' }, scratch .. "/crate/Cargo.toml")
  vim.fn.writefile({ "pub mod parser; pub mod scanner;" }, scratch .. "/crate/src/lib.rs")
  require("cocors").serve(scratch .. "/*.checked", { check_on_save = true })
  edit("crate/src/G.checked", { "COMPILER G PRODUCTIONS", 'G<out n: i64> = "x" (. n = "one"; .).', "END G." })
  vim.fn.system({ "cocors", vim.fn.expand("%") })
  eventually("attached", function()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client and client.initialized
  end)
  vim.cmd("write")
  local found = diagnostics(1)[1]
  same({ found.source, found.lnum, found.col }, { "rustc", 1, 27 })
end

function tests.the_server_helps_with_a_language_of_ones_own()
  local grammar = scratch .. "/Door.grammar"
  local function define(verb)
    vim.fn.writefile({ 'COMPILER D IGNORE "\\n" PRODUCTIONS D = { "' .. verb .. '" "door" ";" }. END D.' }, grammar)
  end
  define("open")
  require("cocors").serve(scratch .. "/*.door", grammar)
  edit("a.door", { "open door", "open door;" })
  diagnostics(1)
  go_to("open ^door")
  same(labels(ask("completion")), { "door" })
  same(vim.list_slice(ask("semanticTokens/full").data, 1, 5), { 0, 0, 4, 0, 0 })
  apply_first_fix()
  diagnostics(0)
  same(vim.fn.getline(1), "open door;")
  define("shut")
  eventually("reloaded", function() return #vim.diagnostic.get(0) > 0 end)
  assert(vim.diagnostic.get(0)[1].message:find("expected `shut`"))
end

local names, failed = vim.fn.sort(vim.tbl_keys(tests)), 0
for _, name in ipairs(names) do
  local passed, reason = pcall(tests[name])
  io.stdout:write(name, passed and ": ok" or ": " .. reason, "\n")
  failed = failed + (passed and 0 or 1)
end
io.stdout:write(("neovim: %d passed, %d failed\n"):format(#names - failed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit")
