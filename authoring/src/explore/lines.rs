//! The line of the story that an instruction stands for.

use bloks_engine::program::{Address, Instruction, Program};

pub(super) fn line_at(program: &Program, address: Address) -> (String, usize) {
    let mut command = program.command_at(address);
    let source = program.source_of(command);
    let mut words = source
        .slice(command.span)
        .split(|c: char| !c.is_alphanumeric());
    let is_written_return = words
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case("return"));
    // A jump to a block's end is compiled as a return of its own.
    if matches!(program.code[address.index()], Instruction::Return { .. }) && !is_written_return {
        command = program.command_at(program.blocks[command.block as usize].code.end.previous());
    }
    (source.name.clone(), source.line_of(command.span.start))
}
