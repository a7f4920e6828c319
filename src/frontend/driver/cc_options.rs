//! Options of cc that people type from habit. Each is rewritten to ours, or refused with what to type.

use std::ffi::OsString;

use anyhow::bail;

/// Rewrites the command line of the compiler `name` as clap is to read it.
pub fn translate(name: &str, arguments: &mut [OsString]) -> anyhow::Result<()> {
    for at in 1..arguments.iter().position(|word| word == "--").unwrap_or(arguments.len()) {
        let word = |at: usize| arguments.get(at).and_then(|word| word.to_str()).unwrap_or("");
        let ours: &str = match word(at) {
            // `-O 2` names a level, and `-O p.nc` does not.
            "-O" if word(at + 1).parse::<u32>().is_err() => "-O1",
            "-W" | "-Wextra" => "-Wall",
            "-ggdb" | "-g1" | "-g2" | "-g3" | "-ggdb3" => "-g",
            "-fsyntax-only" => "--check",
            other => match advice(name, other) {
                Some(advice) => bail!("{name} has no option `{other}`; {advice}"),
                None => continue,
            },
        };
        arguments[at] = ours.into();
    }
    Ok(())
}

fn advice(name: &str, option: &str) -> Option<String> {
    let begins = |prefixes: &[&str]| prefixes.iter().any(|prefix| option.starts_with(prefix));
    let advice: &str = match option {
        "-Wall" => return None,
        "-O3" | "-O4" | "-Ofast" | "-Os" | "-Oz" => "write `-O2`, the highest level",
        "-Og" => "write `-O0 -g`",
        "-w" => "it always prints its warnings, which `2>/dev/null` hides",
        "-m32" => "it compiles only for x86-64, so leave that out",
        "-pedantic" | "-pedantic-errors" | "-ansi" => "`--strict` holds a program to the handout",
        _ if begins(&["-Werror"]) => "write `--strict -Wall` to make every warning an error",
        _ if begins(&["-fsanitize"]) => "`--interpret` checks indices, pointers and unset variables",
        _ if begins(&["-l", "-L", "-Wl,", "-shared"]) => {
            return Some(format!(
                "to link, write `{name} -c FILE -o prog.o`, and give prog.o and `{option}` to cc"
            ));
        }
        _ if begins(&["-W"]) => "`-Wall` turns on every warning",
        _ if begins(&["-E", "-D", "-I", "-U", "-M"]) => "there is no preprocessor, so leave that out",
        _ if begins(&["-std=", "-f", "-m", "-x", "-static", "-no-pie", "-pie", "-pipe", "-g0"]) => {
            "leave that out"
        }
        _ => return None,
    };
    Some(advice.to_owned())
}
