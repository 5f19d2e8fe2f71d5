-- Connects Neovim 0.7 or later to `cocors lsp`.
local cocors = {}

--- Serves the files that match `pattern`: as grammars, or else as texts of `grammar`'s language.
---@param pattern string
---@param grammar string|nil
function cocors.serve(pattern, grammar)
  local config = { name = "cocors", cmd = { "cocors", "lsp" } }
  if grammar then
    grammar = vim.fn.fnamemodify(grammar, ":p")
    config = { name = "cocors " .. grammar, cmd = { "cocors", "lsp", "--grammar", grammar } }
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
