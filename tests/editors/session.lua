-- What test_neovim.py has Neovim do in its copy of the tracker. An error fails the test.

local PATIENCE = 60000 -- milliseconds; only a failing test waits this long

local function wait_for(what, is_done)
  local has_come = vim.wait(PATIENCE, is_done, 10)
  assert(has_come, what .. ' never came: ' .. vim.inspect(vim.diagnostic.get()))
end

local function type_keys(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'ntx', false)
end

local function wait_for_line(line)
  wait_for(line, function()
    return vim.api.nvim_get_current_line() == line
  end)
end

-- Completes after the cursor's character. The server must offer just the labels `among`.
local function choose(label, among)
  local client = vim.lsp.get_clients({ name = 'mhtml' })[1]
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  params.position.character = params.position.character + 1
  local items = assert(client:request_sync('textDocument/completion', params, PATIENCE, 0)).result
  local labels = vim.tbl_map(function(item)
    return item.label
  end, items)
  assert(vim.deep_equal(labels, among), vim.inspect(labels))
  local edit = items[vim.fn.index(labels, label) + 1].textEdit
  vim.lsp.util.apply_text_edits({ edit }, vim.api.nvim_get_current_buf(), client.offset_encoding)
end

vim.o.showmode = false
vim.cmd.edit(vim.fn.fnameescape('issues/[id].mhtml'))
wait_for('the server', function()
  return #vim.lsp.get_clients({ bufnr = 0, name = 'mhtml' }) == 1
end)

-- A mistake is found where it is, and its first quick fix mends it.
type_keys('Go<lt>p>é🚢 <lt>$ issue.titel><lt>/p><Esc>')
wait_for('the finding', function()
  return #vim.diagnostic.get(0) == 1
end)
local finding = vim.diagnostic.get(0)[1]
assert(finding.message:find('no field `titel`', 1, true), finding.message)
assert(vim.api.nvim_get_current_line():sub(finding.col + 1, finding.end_col) == 'titel')
vim.api.nvim_win_set_cursor(0, { finding.lnum + 1, finding.col })
vim.ui.select = function(actions, _, take)
  take(actions[1])
end
vim.lsp.buf.code_action()
wait_for_line('<p>é🚢 <$ issue.title></p>')
wait_for('the end of the finding', function()
  return #vim.diagnostic.get() == 0
end)

-- A column is completed as a field of a row, in a tag that is not yet closed.
type_keys('o<lt>p><lt>$ issue.op<Esc>')
choose('opened', { 'id', 'title', 'body', 'status', 'author', 'opened', 'attachment' })
type_keys('A><lt>/p><Esc>')

-- And in a statement.
type_keys('o<lt>p><lt>sql::query "select max(a.) from attachments a"><lt>/p><Esc>F.')
choose('content', { 'issue', 'name', 'content' })

-- A function is renamed here, where it is defined, and in a page that is not open.
vim.fn.search('byline(')
vim.lsp.buf.rename('credit-line')
wait_for_line('<$ credit-line(issue)>')
vim.cmd('silent wall')
