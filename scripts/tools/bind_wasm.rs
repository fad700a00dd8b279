//! `bind-wasm WASM FOLDER [--recover] [--strip]` writes a module and its JavaScript bindings.
//! wasm-bindgen's own program takes twice as long to compile, since its crate holds a test runner too.

use std::{env, error::Error};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [wasm, folder, flags @ ..] = arguments.as_slice() else {
        return Err("name a wasm file and a folder".into());
    };
    let [recovers, strips] = ["--recover", "--strip"].map(|name| flags.iter().any(|flag| flag == name));
    wasm_bindgen_cli_support::Bindgen::new()
        .web(true)?
        .input_path(wasm)
        .out_name("index")
        .reset_state_function(recovers)
        .force_enable_abort_handler(recovers)
        .remove_name_section(strips)
        .remove_producers_section(strips)
        .generate(folder)?;
    Ok(())
}
