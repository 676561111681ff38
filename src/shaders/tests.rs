use std::{fs, path::Path};

use super::*;

#[test]
fn every_variant_unpacks_to_what_the_compiler_wrote() {
    let (mut compiled_bytes, mut packed_bytes) = (0, 0);
    for (shader, files) in COMPILED_FILES {
        assert_eq!(shader.variants.len(), files.len());
        for (index, file) in files.iter().enumerate() {
            let compiled = fs::read(Path::new(env!("OUT_DIR")).join(file)).unwrap();
            assert!(bytemuck::cast_slice::<_, u8>(&packed::unpack(shader.variants, index)) == compiled, "{file}");
            compiled_bytes += compiled.len();
            packed_bytes += shader.variants[index].bytes.len();
        }
    }
    // Compressing each file as it is would leave about a quarter.
    assert!(10 * packed_bytes < compiled_bytes, "{packed_bytes} of {compiled_bytes} bytes");
}

#[test]
fn delta_coding_keeps_extreme_operands_and_unknown_opcodes() {
    let operands = [0, u32::MAX, 1 << 31, 127, 128, (1 << 31) - 1, 1, 0, u32::MAX, 0x80];
    let mut module = vec![0x0723_0203, 1, 2, u32::MAX, 0];
    for (turn, opcode) in [5, 6, 61, 61, 61 + 512, 0xffff, 61].into_iter().enumerate() {
        module.push((operands.len() as u32 + 1) << 16 | opcode);
        module.extend(operands.iter().cycle().skip(turn).take(operands.len()));
    }
    let code = delta::encode(&module);
    assert_eq!(delta::decode(&code), Some(module));
    assert_eq!(delta::decode(&code[..code.len() - 1]), None);
}
