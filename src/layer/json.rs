//! Writing JSON. A member that is zero, null or empty is left out, and a reader takes it for zero.

use std::ffi::{CStr, c_char};

/// Text in which every value is followed by a comma, until the list or object around it closes.
#[derive(Default)]
pub struct Json(pub Vec<u8>);

pub trait Value {
    unsafe fn write(&self, json: &mut Json);

    fn is_left_out(&self) -> bool {
        false
    }
}

/// A structure whose members can be written into another object.
pub trait Members {
    unsafe fn write_members(&self, json: &mut Json);
}

impl Json {
    pub unsafe fn member(&mut self, key: &str, value: &(impl Value + ?Sized)) {
        if !value.is_left_out() {
            self.key(key);
            value.write(self);
        }
    }

    pub fn key(&mut self, key: &str) {
        self.0.push(b'"');
        self.0.extend_from_slice(key.as_bytes());
        self.0.extend_from_slice(b"\":");
    }

    pub fn object(&mut self, members: impl FnOnce(&mut Self)) {
        self.0.push(b'{');
        members(self);
        self.close(b'}');
    }

    pub fn list(&mut self, items: impl FnOnce(&mut Self)) {
        self.0.push(b'[');
        items(self);
        self.close(b']');
    }

    fn close(&mut self, bracket: u8) {
        self.0.pop_if(|last| *last == b',');
        self.0.extend_from_slice(&[bracket, b',']);
    }

    /// Puts the last value on a line of its own.
    pub fn end_line(&mut self) {
        self.0.pop();
        self.0.push(b'\n');
    }

    pub fn number(&mut self, mut number: u64) {
        let (mut digits, mut start) = ([b','; 21], 20);
        loop {
            start -= 1;
            digits[start] = b'0' + (number % 10) as u8;
            number /= 10;
            if number == 0 {
                return self.0.extend_from_slice(&digits[start..]);
            }
        }
    }
}

/// The record of a call, as in `record!("vkCreateImage", handle = *made, size; *info)`. The structure after the
/// semicolon gives its members to the record, so both versions of a Vulkan call have the same keys.
macro_rules! record {
    (@value $key:ident) => { $key };
    (@value $key:ident $value:expr) => { $value };
    ($call:expr $(, $key:ident $(= $value:expr)?)* $(; $info:expr)?) => {
        $crate::json::With(|json: &mut $crate::json::Json| {
            json.object(|json| {
                json.member("call", $call);
                $(json.member(stringify!($key), &$crate::json::record!(@value $key $($value)?));)*
                $($crate::json::Members::write_members(&$info, json);)?
            })
        })
    };
}
pub(crate) use record;

/// A value that a closure writes.
pub struct With<F: Fn(&mut Json)>(pub F);

/// Bytes, as a string of hexadecimal digits.
pub struct Hex<'a>(pub &'a [u8]);

/// A C string, which may be null.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text(pub *const c_char);

/// A member that is of no interest, or a pointer that may dangle.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Unread<T>(pub T);

impl<F: Fn(&mut Json)> Value for With<F> {
    unsafe fn write(&self, json: &mut Json) {
        self.0(json);
    }
}

impl<T> Value for Unread<T> {
    unsafe fn write(&self, _: &mut Json) {}

    fn is_left_out(&self) -> bool {
        true
    }
}

macro_rules! unsigned {
    ($($type:ty),*) => {$(
        impl Value for $type {
            unsafe fn write(&self, json: &mut Json) {
                json.number(*self as u64);
            }

            fn is_left_out(&self) -> bool {
                *self as u64 == 0
            }
        }
    )*};
}
unsigned!(bool, u32, u64, usize);

impl Value for i32 {
    unsafe fn write(&self, json: &mut Json) {
        json.0.extend((*self < 0).then_some(b'-'));
        json.number(self.unsigned_abs().into());
    }

    fn is_left_out(&self) -> bool {
        *self == 0
    }
}

fn hex_digits(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)])
}

impl Value for str {
    unsafe fn write(&self, json: &mut Json) {
        json.0.push(b'"');
        for byte in self.bytes() {
            match byte {
                ..b' ' | b'"' | b'\\' => json.0.extend(b"\\u00".iter().chain(&hex_digits(byte))),
                _ => json.0.push(byte),
            }
        }
        json.0.extend_from_slice(b"\",");
    }
}

impl Value for Hex<'_> {
    unsafe fn write(&self, json: &mut Json) {
        json.0.push(b'"');
        json.0.extend(self.0.iter().copied().flat_map(hex_digits));
        json.0.extend_from_slice(b"\",");
    }
}

impl Value for Text {
    unsafe fn write(&self, json: &mut Json) {
        CStr::from_ptr(self.0).to_string_lossy().write(json);
    }

    fn is_left_out(&self) -> bool {
        self.0.is_null()
    }
}

impl<T: Value> Value for *const T {
    unsafe fn write(&self, json: &mut Json) {
        (**self).write(json);
    }

    fn is_left_out(&self) -> bool {
        self.is_null()
    }
}

impl<T: Value + ?Sized> Value for &T {
    unsafe fn write(&self, json: &mut Json) {
        (**self).write(json);
    }

    fn is_left_out(&self) -> bool {
        (**self).is_left_out()
    }
}

impl<T: Value> Value for Option<T> {
    unsafe fn write(&self, json: &mut Json) {
        self.iter().for_each(|value| value.write(json));
    }

    fn is_left_out(&self) -> bool {
        self.is_none()
    }
}

impl<T: Value> Value for [T] {
    unsafe fn write(&self, json: &mut Json) {
        json.list(|json| self.iter().for_each(|item| item.write(json)));
    }

    fn is_left_out(&self) -> bool {
        self.is_empty()
    }
}

impl<T: Value, const N: usize> Value for [T; N] {
    unsafe fn write(&self, json: &mut Json) {
        self.as_slice().write(json);
    }
}
