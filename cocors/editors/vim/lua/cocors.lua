-- Connects Neovim 0.7 or later to `cocors lsp`.
local cocors = {}

--- Serves the files that match `pattern`: as grammars, or as texts of a grammar's language.
---@param pattern string
---@param how string|{ check_on_save: boolean }|nil That grammar's file, or options for grammars.
function cocors.serve(pattern, how)
  local config = { name = "cocors", cmd = { "cocors", "lsp" } }
  if type(how) == "string" then
    local grammar = vim.fn.fnamemodify(how, ":p")
    config = { name = "cocors " .. grammar, cmd = { "cocors", "lsp", "--grammar", grammar } }
  elseif how and how.check_on_save then
    config = { name = "cocors with rustc", cmd = { "cocors", "lsp", "--check-on-save" } }
  end
  ---@type integer|nil
  local client
  ---@param event { buf: integer }
  local function attach(event)
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.bo[event.buf].tagfunc = "v:lua.vim.lsp.tagfunc"
    if vim.lsp.start then
      vim.lsp.start(config, { bufnr = event.buf })
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end
  vim.api.nvim_create_autocmd({ "BufNewFile", "BufReadPost" }, { pattern = pattern, callback = attach })
end

return cocors
