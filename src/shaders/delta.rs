//! Delta coding of SPIR-V, which comes before its compression. build.rs encodes, and the library decodes.
//!
//! One more instruction in a variant of a shader shifts every later id, so a compressor finds little that two variants
//! share. Here an operand is written as its difference from the same operand of the last instruction with that opcode,
//! which such a shift leaves as it was. No grammar is needed, and the module comes back bit for bit.

const HEADER_WORDS: usize = 5;
/// Only text and long lists have more operands than this.
const CODED_OPERANDS: usize = 8;
/// The opcodes of core SPIR-V are below this. Others share their rows, which costs only compression.
const OPCODES: usize = 512;
const OP_NAME: u32 = 5;
const OP_MEMBER_NAME: u32 = 6;

/// The operands of the last instruction with each opcode.
struct History(Vec<[u32; CODED_OPERANDS]>);

impl History {
    fn new() -> Self {
        Self(vec![[0; CODED_OPERANDS]; OPCODES])
    }

    /// The last values of the operands that are coded as differences. Later ones stay as they are, as text must.
    fn of(&mut self, opcode: u32) -> &mut [u32] {
        let count = match opcode {
            OP_NAME => 1,
            OP_MEMBER_NAME => 2,
            _ => CODED_OPERANDS,
        };
        &mut self.0[opcode as usize % OPCODES][..count]
    }
}

/// Writes seven bits a byte, lowest first (LEB128).
fn write_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read_number(bytes: &mut &[u8]) -> Option<u32> {
    let length = bytes.iter().position(|byte| *byte < 0x80)? + 1;
    Some(bytes.split_off(..length)?.iter().rfold(0, |number, byte| number << 7 | u32::from(byte & 0x7f)))
}

fn read_word(bytes: &mut &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?))
}

/// Moves the sign to the lowest bit, so that small differences of either sign are small numbers.
fn zigzag(difference: u32) -> u32 {
    difference << 1 ^ (difference.cast_signed() >> 31).cast_unsigned()
}

fn from_zigzag(number: u32) -> u32 {
    number >> 1 ^ (number & 1).wrapping_neg()
}

/// `module` is valid SPIR-V.
pub fn encode(module: &[u32]) -> Vec<u8> {
    let ((header, mut rest), mut history) = (module.split_at(HEADER_WORDS), History::new());
    let mut bytes = Vec::from_iter(header.iter().flat_map(|word| word.to_le_bytes()));
    while let Some(&first) = rest.first() {
        let (opcode, length) = (first & 0xffff, first >> 16);
        write_number(&mut bytes, opcode);
        write_number(&mut bytes, length);
        let mut history = history.of(opcode).iter_mut();
        for &operand in &rest[1..length as usize] {
            match history.next() {
                Some(last) => write_number(&mut bytes, zigzag(operand.wrapping_sub(std::mem::replace(last, operand)))),
                None => bytes.extend(operand.to_le_bytes()),
            }
        }
        rest = &rest[length as usize..];
    }
    bytes
}

/// The module, or `None` if the bytes end within an instruction.
pub fn decode(mut bytes: &[u8]) -> Option<Vec<u32>> {
    let (bytes, mut history) = (&mut bytes, History::new());
    let mut module = (0..HEADER_WORDS).map(|_| read_word(bytes)).collect::<Option<Vec<_>>>()?;
    while !bytes.is_empty() {
        let (opcode, length) = (read_number(bytes)?, read_number(bytes)?);
        module.push(length << 16 | opcode);
        let mut history = history.of(opcode).iter_mut();
        for _ in 1..length {
            module.push(match history.next() {
                Some(last) => {
                    *last = last.wrapping_add(from_zigzag(read_number(bytes)?));
                    *last
                }
                None => read_word(bytes)?,
            });
        }
    }
    Some(module)
}
