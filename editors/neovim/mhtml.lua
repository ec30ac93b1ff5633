-- Meta-HTML for Neovim 0.11 or later. Copy this file to ~/.config/nvim/plugin/.

vim.filetype.add({ extension = { mhtml = 'mhtml' } })

vim.api.nvim_create_autocmd('FileType', {
  group = vim.api.nvim_create_augroup('mhtml', {}),
  pattern = 'mhtml',
  callback = function(event)
    vim.bo[event.buf].commentstring = ';;; %s'
  end,
})

-- Neovim sets 'syntax' to the file type after plugins have run, so HTML's is loaded on that event.
vim.api.nvim_create_autocmd('Syntax', {
  group = 'mhtml',
  pattern = 'mhtml',
  command = 'set syntax=html',
})

vim.lsp.config('mhtml', {
  cmd = { 'mhtml', 'lsp' },
  filetypes = { 'mhtml' },
  root_markers = { '_config.mhtml', '.git' },
})
vim.lsp.enable('mhtml')
