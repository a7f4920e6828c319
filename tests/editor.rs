//! Drives headless Neovim, set up by the lines in docs/editors.md, through a conflict, a jump and a rename.
//! `make test-editor` runs this.

mod support;

use support::{Sandbox, assert_has, root};

const SCANNER: &str = "%option noyywrap\n%%\n[0-9]+ return DIGITS;\n\"*\" return '*';\n.|\\n ;\n";
const GRAMMAR: &str = "%token DIGITS\r\n%%\r\nproduct: /* 😀 */ factor\r\n    ;\r\nfactor: DIGITS ;\r\n";

const SCRIPT: &str = r#"
local function await(what, is_done)
  assert(vim.wait(60000, is_done, 10), "timed out waiting for " .. what)
end
local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "x", false)
end
local function say(...)
  io.stdout:write(table.concat({ ... }, " "), "\n")
end

vim.cmd("filetype indent off | set noautoindent")
vim.cmd("edit times.y")
await("the server", function() return #vim.lsp.buf_get_clients(0) > 0 and vim.lsp.buf_get_clients(0)[1].initialized end)

press("3Go    | product '*' product<Esc>")
await("a conflict", function() return #vim.diagnostic.get(0) > 0 end)
local conflict = vim.diagnostic.get(0)[1]
say("conflict on line", conflict.lnum + 1, conflict.message)

vim.ui.select = function(items, _, choose) choose(items[1]) end
press("4Ggra")
await("the fix", function() return #vim.diagnostic.get(0) == 0 end)

press("4G$gd")
await("a jump", function() return vim.fn.line(".") ~= 4 end)
say("jumped to", vim.fn.getline("."))

vim.ui.input = function(_, answer) answer("NUMBER") end
press("fDgrn")
await("the rename", function() return vim.fn.getline("."):find("NUMBER") ~= nil end)
vim.cmd("silent wall")
"#;

#[test]
fn neovim_shows_a_conflict_fixes_it_jumps_and_renames() {
    let page: String = std::fs::read_to_string(root().join("docs/editors.md")).unwrap();
    let setup: &str = page.split("```lua\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let sandbox = Sandbox::new();
    sandbox
        .write("init.lua", setup)
        .write("script.lua", SCRIPT)
        .write("times.l", SCANNER)
        .write("times.y", GRAMMAR);
    let script: &str =
        "lua local ok, why = pcall(dofile, 'script.lua'); if not ok then print(why); vim.cmd('cquit') end";
    let outcome = sandbox
        .run(&format!("XDG_STATE_HOME=$PWD nvim --headless -n -i NONE -u init.lua -c \"{script}\" -c qall!"));
    assert_eq!(outcome.status, 0, "{outcome:?}");
    assert_has(
        &outcome.stdout,
        &["conflict on line 4 shift/reduce", "ambiguous", "jumped to factor: DIGITS ;"],
    );
    assert_eq!(sandbox.read("times.l"), SCANNER.replace("DIGITS", "NUMBER"));
    let expected: String =
        GRAMMAR.replace("%%", "%left '*'\r\n%%").replace("    ;", "    | product '*' product\r\n    ;");
    assert_eq!(sandbox.read("times.y"), expected.replace("DIGITS", "NUMBER"));
}
