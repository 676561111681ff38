//! What every call shares: result codes, messages, and catching panics before they reach C.

use std::{
    ffi::{CString, c_char, c_void},
    mem::MaybeUninit,
    panic::{AssertUnwindSafe, catch_unwind},
};

use super::strings::{c_string, inline_text};
use crate::{Error, Result};

/// How a call ended. Later versions may add errors.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TlResult {
    TL_OK = 0,
    /// An option's name or value is not one that exists.
    TL_ERROR_INVALID_OPTION = 1,
    /// The options make no sense together, or the device cannot run them. The message has the nearest that work.
    TL_ERROR_REFUSED = 2,
    /// An argument cannot be used: NULL, a wrong struct_size, a handle of another kind, or data that is not valid.
    TL_ERROR_INVALID_INPUT = 3,
    /// The handle's item has been removed, or is in another scene.
    TL_ERROR_STALE_HANDLE = 4,
    /// The item cannot be removed while another refers to it.
    TL_ERROR_IN_USE = 5,
    /// A file cannot be read, understood or written.
    TL_ERROR_FILE = 6,
    /// What was asked for is not there: a loader, a device, a feature of the library, or a frame's results.
    TL_ERROR_UNAVAILABLE = 7,
    /// The scene or the target is larger than the device can address.
    TL_ERROR_DEVICE_LIMIT = 8,
    /// Host or device memory ran out. The call can be tried again.
    TL_ERROR_OUT_OF_MEMORY = 9,
    /// Destroy everything that was made on the device.
    TL_ERROR_DEVICE_LOST = 10,
    /// The device did not finish its work in the time allowed.
    TL_ERROR_TIMEOUT = 11,
    /// Any other failure of a Vulkan call.
    TL_ERROR_VULKAN = 12,
    /// A bug in tilelight. Destroy the objects that the call was given.
    TL_ERROR_INTERNAL = 13,
}

/// Why a call failed. A call that succeeds leaves it as it was.
#[repr(C)]
pub struct TlError {
    pub result: TlResult,
    /// The VkResult, with TL_ERROR_VULKAN; else 0.
    pub vulkan_result: i32,
    /// One line that names the cause.
    pub message: [c_char; 1024],
}

/// Where warnings go, one line each. It is called on the thread of the call that found them.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TlLog {
    /// NULL drops them.
    pub write: Option<unsafe extern "C" fn(user: *mut c_void, message: *const c_char)>,
    pub user: *mut c_void,
}

impl TlLog {
    pub(super) unsafe fn send(self, lines: Vec<String>) {
        if let Some(write) = self.write {
            lines.iter().for_each(|line| write(self.user, c_string(line).as_ptr()));
        }
    }
}

/// Is told how many steps of a long call are done. Any thread may call it, one at a time.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TlProgress {
    /// May be NULL.
    pub report: Option<unsafe extern "C" fn(user: *mut c_void, done: usize, total: usize)>,
    pub user: *mut c_void,
}

// SAFETY: the header says that any thread may call it.
unsafe impl Sync for TlProgress {}

impl TlProgress {
    pub(super) unsafe fn send(&self, done: usize, total: usize) {
        if let Some(report) = self.report {
            report(self.user, done, total);
        }
    }
}

impl From<&Error> for TlResult {
    fn from(error: &Error) -> Self {
        match error {
            Error::InvalidOption(_) => Self::TL_ERROR_INVALID_OPTION,
            Error::Refused(_) => Self::TL_ERROR_REFUSED,
            Error::InvalidInput(_) => Self::TL_ERROR_INVALID_INPUT,
            Error::StaleHandle(_) => Self::TL_ERROR_STALE_HANDLE,
            Error::InUse(_) => Self::TL_ERROR_IN_USE,
            Error::File { .. } => Self::TL_ERROR_FILE,
            Error::Unavailable(_) => Self::TL_ERROR_UNAVAILABLE,
            Error::DeviceLimit(_) => Self::TL_ERROR_DEVICE_LIMIT,
            Error::OutOfMemory(_) => Self::TL_ERROR_OUT_OF_MEMORY,
            Error::DeviceLost => Self::TL_ERROR_DEVICE_LOST,
            Error::Timeout => Self::TL_ERROR_TIMEOUT,
            Error::Vulkan { .. } => Self::TL_ERROR_VULKAN,
        }
    }
}

/// Runs the body of a call, and turns its error or panic into a code and a message.
pub(super) unsafe fn call(report: *mut TlError, body: impl FnOnce() -> Result<()>) -> TlResult {
    let (result, vulkan_result, message) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return TlResult::TL_OK,
        Ok(Err(error)) => {
            ((&error).into(), if let Error::Vulkan { code, .. } = error { code } else { 0 }, error.to_string())
        }
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            (TlResult::TL_ERROR_INTERNAL, 0, format!("a bug in tilelight: {}", cause.unwrap_or("no cause given")))
        }
    };
    if !report.is_null() {
        report.write(TlError { result, vulkan_result, message: inline_text(&message) });
    }
    result
}

/// A call that returns one value. The body does not run if there is nowhere to put it.
pub(super) unsafe fn produce<T>(report: *mut TlError, out: *mut T, body: impl FnOnce() -> Result<T>) -> TlResult {
    call(report, || {
        let out = out.cast::<MaybeUninit<T>>().as_mut();
        out.ok_or_else(|| Error::InvalidInput("the pointer for the result is NULL".into()))?.write(body()?);
        Ok(())
    })
}

/// A call that returns a new object.
pub(super) unsafe fn create<T>(report: *mut TlError, out: *mut *mut T, body: impl FnOnce() -> Result<T>) -> TlResult {
    produce(report, out, || body().map(|object| Box::into_raw(Box::new(object))))
}

pub(super) unsafe fn destroy<T>(object: *mut T) {
    if !object.is_null() {
        _ = catch_unwind(AssertUnwindSafe(|| drop(Box::from_raw(object))));
    }
}

/// A call that returns text, for `tl_text_free`.
pub(super) unsafe fn produce_text(
    report: *mut TlError,
    out: *mut *mut c_char,
    body: impl FnOnce() -> Result<String>,
) -> TlResult {
    produce(report, out, || Ok(c_string(&body()?).into_raw()))
}

pub(super) fn to_json(value: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|error| Error::InvalidInput(error.to_string()))
}

/// Frees text that a call returned, unchanged. NULL is ignored, as by every tl_*_destroy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tl_text_free(text: *mut c_char) {
    if !text.is_null() {
        drop(CString::from_raw(text));
    }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        let mut report = TlError { result: TlResult::TL_OK, vulkan_result: 0, message: [0; 1024] };
        // SAFETY: the report is valid, and its message ends with NUL.
        let (result, message) =
            unsafe { (call(&mut report, || panic!("slot {}", 7)), CStr::from_ptr(report.message.as_ptr())) };
        assert_eq!([result, report.result], [TlResult::TL_ERROR_INTERNAL; 2]);
        assert_eq!(message, c"a bug in tilelight: slot 7");
    }
}
