//! Turns a shader's specialization constants into ordinary ones. A driver need not remove the branches that a
//! specialization constant rules out, and one that does not then runs every option's code for every pixel.

use std::collections::HashMap;

use spirv::{Decoration, Op};

use super::spirv_words::{HEADER_WORDS, instructions};

/// `module` is valid SPIR-V with 32-bit constants, and `constants` has a value for each of its ids. An expression
/// that is not known here stays for the driver to work out.
pub fn specialized(module: &[u32], constants: &[u32]) -> Vec<u32> {
    let (mut output, mut folder) = (module[..HEADER_WORDS].to_vec(), Folder::default());
    for (op, instruction) in instructions(module) {
        match (op, &instruction[1..]) {
            (Some(Op::Decorate), &[id, decoration, index]) if decoration == Decoration::SpecId as u32 => {
                folder.values.insert(id, constants[index as usize]);
            }
            (op, operands) => match op.and_then(|op| folder.fold(op, operands)) {
                Some([kind, id, value]) => output.extend(folder.constant(kind, id, value)),
                None => output.extend_from_slice(instruction),
            },
        }
    }
    output
}

#[derive(Default)]
struct Folder {
    bool_type: u32,
    /// The value of each scalar constant so far, by its id.
    values: HashMap<u32, u32>,
}

impl Folder {
    /// The type, id and value of the scalar constant that an instruction defines.
    fn fold(&mut self, op: Op, operands: &[u32]) -> Option<[u32; 3]> {
        let value = match (op, operands) {
            (Op::TypeBool, &[id]) => {
                self.bool_type = id;
                return None;
            }
            (Op::ConstantFalse, _) => 0,
            (Op::ConstantTrue, _) => 1,
            (Op::Constant, &[_, _, value]) => value,
            (Op::SpecConstant | Op::SpecConstantTrue | Op::SpecConstantFalse, [_, id, ..]) => *self.values.get(id)?,
            (Op::SpecConstantOp, [_, _, op, arguments @ ..]) => {
                let arguments: Option<Vec<_>> = arguments.iter().map(|id| self.values.get(id).copied()).collect();
                evaluate(Op::from_u32(*op)?, &arguments?)?
            }
            _ => return None,
        };
        self.values.insert(operands[1], value);
        Some([operands[0], operands[1], value])
    }

    fn constant(&self, kind: u32, id: u32, value: u32) -> impl Iterator<Item = u32> + use<> {
        let (op, words) = match (kind == self.bool_type, value) {
            (true, 0) => (Op::ConstantFalse, 3),
            (true, _) => (Op::ConstantTrue, 3),
            (false, _) => (Op::Constant, 4),
        };
        [words << 16 | op as u32, kind, id, value].into_iter().take(words as usize)
    }
}

fn evaluate(op: Op, arguments: &[u32]) -> Option<u32> {
    Some(match (op, arguments) {
        (Op::LogicalNot, &[a]) => (a == 0).into(),
        (Op::IEqual, &[a, b]) => (a == b).into(),
        (Op::INotEqual, &[a, b]) => (a != b).into(),
        (Op::LogicalAnd | Op::BitwiseAnd, &[a, b]) => a & b,
        (Op::LogicalOr, &[a, b]) => a | b,
        (Op::ISub, &[a, b]) => a.wrapping_sub(b),
        (Op::ShiftLeftLogical, &[a, b]) => a.checked_shl(b)?,
        (Op::ShiftRightArithmetic, &[a, b]) => a.cast_signed().checked_shr(b)?.cast_unsigned(),
        (Op::Select, &[condition, a, b]) => [b, a][usize::from(condition != 0)],
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use shaderc::{Compiler, ShaderKind};

    use super::*;

    #[test]
    fn a_module_becomes_what_the_compiler_makes_of_plain_constants() {
        let compile = |declarations: &str| {
            let source = format!(
                "#version 450\n{declarations}\nlayout(location = 0) out int color;
                 const bool SECOND = ((MASK >> 1) & 1) != 0 && !OFF || MASK == 9;
                 void main() {{ color = SECOND ? (1 << MASK) - 1 : 7; }}"
            );
            let compiler = Compiler::new().unwrap();
            compiler
                .compile_into_spirv(&source, ShaderKind::Fragment, "test", "main", None)
                .unwrap()
                .as_binary()
                .to_vec()
        };
        let general =
            compile("layout(constant_id = 0) const int MASK = 0; layout(constant_id = 1) const bool OFF = true;");
        for (mask, off) in [(6, false), (6, true), (5, false), (9, true)] {
            let plain = compile(&format!("const int MASK = {mask}; const bool OFF = {off};"));
            assert_eq!(stored_value(&specialized(&general, &[mask, off.into()])), stored_value(&plain), "{mask} {off}");
        }
    }

    /// Of the `OpConstant` that the module's one `OpStore` writes.
    fn stored_value(module: &[u32]) -> u32 {
        let stored = module.windows(3).find(|it| it[0] == 3 << 16 | Op::Store as u32).unwrap()[2];
        module.windows(4).find(|it| it[0] == 4 << 16 | Op::Constant as u32 && it[2] == stored).unwrap()[3]
    }
}
