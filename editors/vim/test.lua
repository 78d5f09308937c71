-- Checks the plugin in a real Neovim, with `bloks` on the PATH. `editors/check` has the command.

---@param what string
---@param is_done fun(): boolean
local function await(what, is_done)
  -- The limit only keeps a failure from hanging.
  assert(vim.wait(60000, is_done), "gave up waiting for " .. what)
end

local function check()
  vim.deprecate = function(name)
    assert(not name:find("start_client"), name .. " is deprecated")
  end
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile({ 'include "cave.bloks"', "BLOK main", "  call cave", "END" }, folder .. "/story.bloks")
  vim.cmd("edit " .. folder .. "/story.bloks")
  local story = vim.api.nvim_get_current_buf()
  await("the missing include", function() return #vim.diagnostic.get(story) > 0 end)

  vim.cmd("new " .. folder .. "/cave.bloks")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { "BLOK cave", "  say 1", "END" })
  await("the unsaved include", function() return #vim.diagnostic.get(story) == 0 end)

  vim.api.nvim_win_set_cursor(0, { 1, 6 })
  vim.lsp.buf.rename("den")
  await("the rename", function() return vim.fn.getbufline(story, 3)[1] == "  call den" end)
  assert(vim.fn.getline(1) == "BLOK den")
end

local passed, failure = pcall(check)
if not passed then
  io.stderr:write(failure, "\n")
end
vim.cmd(passed and "quitall!" or "cquit")
