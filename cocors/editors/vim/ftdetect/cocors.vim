" This overrides Vim's own type `coco`, which knows neither Rust nor the words with `@`.
autocmd BufNewFile,BufRead *.atg,*.ATG setlocal filetype=atg
autocmd BufNewFile,BufRead *.mj setfiletype microjava
