-- Attaches Neovim to `bloks lsp`, with one server for all stories.
vim.bo.commentstring = "# %s"
vim.bo.expandtab, vim.bo.shiftwidth = true, 2
vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"

local server = { name = "bloks", cmd = { "bloks", "lsp" } }
if vim.lsp.start then
  vim.lsp.start(server)
  return
end

-- Neovim 0.7 has only this call, which later versions deprecate.
if not (vim.g.bloks_client and vim.lsp.get_client_by_id(vim.g.bloks_client)) then
  vim.g.bloks_client = vim.lsp.start_client(server)
end
if vim.g.bloks_client then
  vim.lsp.buf_attach_client(0, vim.g.bloks_client)
end
