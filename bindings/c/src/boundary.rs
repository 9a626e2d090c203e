//! What every call shares: no panic crosses, and a failure leaves a message.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Whether a call worked. What a solve proved is not a code, but the status of its result.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AdaroCode {
    /// It worked.
    Ok = 0,
    /// A fault in adaro.
    Internal = 1,
    /// The model, a file or an argument cannot be used.
    BadInput = 2,
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub(crate) type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Why this thread's last failed call failed. The text lasts until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn adaro_last_error() -> *const c_char {
    LAST_ERROR.with_borrow(|message| message.as_ptr())
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

pub(crate) fn guarded(call: impl FnOnce() -> Outcome) -> AdaroCode {
    let (code, message) = match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => return AdaroCode::Ok,
        Ok(Err(error)) => (AdaroCode::BadInput, error.to_string()),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            (AdaroCode::Internal, format!("internal failure, which is a fault in adaro: {}", text.unwrap_or_default()))
        }
    };
    LAST_ERROR.set(c_string(&message));
    code
}

/// Stores a new handle in `out`, or null if `make` fails.
pub(crate) unsafe fn create<T>(out: *mut *mut T, make: impl FnOnce() -> Outcome<T>) -> AdaroCode {
    guarded(|| {
        // SAFETY: the caller's contract.
        let out = unsafe { out.as_mut() }.ok_or("`out` is null")?;
        *out = std::ptr::null_mut();
        *out = Box::into_raw(Box::new(make()?));
        Ok(())
    })
}

pub(crate) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: a handle comes from `create`.
        drop(unsafe { Box::from_raw(handle) });
    }
}

pub(crate) unsafe fn required<'a, T>(pointer: *const T, name: &str) -> Outcome<&'a T> {
    // SAFETY: the caller's contract.
    Ok(unsafe { pointer.as_ref() }.ok_or_else(|| format!("`{name}` is null"))?)
}

/// An array, which may be null if it is empty.
pub(crate) unsafe fn array<'a, T>(pointer: *const T, length: usize, name: &str) -> Outcome<&'a [T]> {
    match length {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(format!("`{name}` is null").into()),
        _ if length > isize::MAX as usize / size_of::<T>() => {
            Err(format!("`{name}` cannot have {length} entries").into())
        }
        // SAFETY: the caller's contract.
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, length) }),
    }
}

pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Outcome<&'a str> {
    // SAFETY: the caller's contract, once the pointer is known not to be null.
    let text = unsafe { required(pointer, name).map(|_| CStr::from_ptr(pointer)) }?;
    Ok(text.to_str().map_err(|_| format!("`{name}` is not UTF-8"))?)
}

/// Gives the start of `values`, or null if there are none, and stores their number in `length` unless that is null.
pub(crate) unsafe fn lend(values: Option<&[f64]>, length: *mut usize) -> *const f64 {
    // SAFETY: the caller's contract.
    if let Some(length) = unsafe { length.as_mut() } {
        *length = values.map_or(0, <[f64]>::len);
    }
    values.map_or(std::ptr::null(), <[f64]>::as_ptr)
}
