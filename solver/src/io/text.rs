//! From bytes to text, for every kind of file: gzip, encodings, line ends and size limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::Error;

/// The largest file that is read, after decompression: 1 GiB. Ten million nonzeros take less than half of it.
pub const MAX_FILE_BYTES: usize = 1 << 30;

/// The longest line that is read: 64 MiB, enough for a row of two million terms.
pub const MAX_LINE_BYTES: usize = 64 << 20;

/// The limits are checked each time this much has been read. No more than a line may hold.
const CHUNK_BYTES: usize = 4 << 20;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// What Windows puts at 0x80 to 0x9f, where Latin-1 has control codes that no text uses.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads a text file as [`decode_text`] does.
///
/// # Errors
/// As for [`decode_text`], or if the file cannot be read. The error names the file.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    let path = path.as_ref();
    let read = || {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        let size = usize::try_from(size).ok().filter(|&size| size <= MAX_FILE_BYTES).ok_or_else(too_large)?;
        load(file, size)
    };
    read().map_err(|error| error.in_file(path))
}

/// Turns the bytes of a file into text whose lines end in `\n`.
///
/// The bytes may be gzipped, and in UTF-8, UTF-16 or Latin-1, with or without a byte-order mark. Lines may end in LF,
/// CRLF or CR. A no-break space becomes a space.
///
/// # Errors
/// If the bytes are not text, are cut short, or pass [`MAX_FILE_BYTES`] or [`MAX_LINE_BYTES`].
pub fn decode_text(bytes: &[u8]) -> Result<String, Error> {
    load(bytes, bytes.len().min(MAX_FILE_BYTES))
}

fn load(mut source: impl Read, size: usize) -> Result<String, Error> {
    let mut head = Vec::with_capacity(GZIP_MAGIC.len());
    source.by_ref().take(GZIP_MAGIC.len() as u64).read_to_end(&mut head).map_err(unreadable)?;
    let whole = head.as_slice().chain(source);
    let bytes = if head == GZIP_MAGIC { decompress(whole)? } else { read_within_limits(whole, size)? };
    let text = tidy(decode(bytes)?);
    match text.find('\0') {
        Some(offset) => {
            let line = text[..offset].matches('\n').count() + 1;
            Err(Error::new("this is not a text file: it holds a NUL byte").at_line(line))
        }
        None => Ok(text),
    }
}

fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::new("the compressed file is cut short"),
        _ => Error::new(format!("cannot read the file: {error}")),
    }
}

fn too_large() -> Error {
    Error::new(format!("the file holds more than the limit of {} MiB of text", MAX_FILE_BYTES >> 20))
}

fn read_within_limits(mut source: impl Read, expected_size: usize) -> Result<Vec<u8>, Error> {
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let mut bytes = Vec::with_capacity(expected_size + 1);
    let mut line_start = 0;
    loop {
        let start = bytes.len();
        let count = source.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() > MAX_FILE_BYTES {
            return Err(too_large());
        }
        let chunk = &bytes[start..];
        if start + chunk.iter().position(is_line_end).unwrap_or(count) - line_start > MAX_LINE_BYTES {
            let line = bytes[..line_start].iter().filter(|&&byte| byte == b'\n').count() + 1;
            let message = format!("the line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
            return Err(Error::new(message).at_line(line));
        }
        if count < CHUNK_BYTES {
            return Ok(bytes);
        }
        line_start = chunk.iter().rposition(is_line_end).map_or(line_start, |end| start + end + 1);
    }
}

fn decode(bytes: Vec<u8>) -> Result<String, Error> {
    // With no mark, UTF-16 shows in the zero half of its first character, which is ASCII in all our formats.
    match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(&bytes, u16::from_be_bytes),
        _ => Ok(String::from_utf8(bytes).unwrap_or_else(|error| decode_mixed(error.as_bytes()))),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| Error::new("the UTF-16 text is damaged or cut short"))
}

/// Takes whatever is not UTF-8 as Latin-1, so one comment in an old encoding does not change the names around it.
fn decode_mixed(bytes: &[u8]) -> String {
    let windows: Vec<char> = WINDOWS_1252.chars().collect();
    let latin = |&byte: &u8| windows.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(char::from(byte));
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(latin));
    }
    text
}

/// Removes what editors add unseen, down to the end-of-file mark of DOS.
fn tidy(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        text = text.replace('\u{feff}', "").replace('\u{a0}', " ");
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text
}

#[cfg(feature = "gzip")]
fn decompress(source: impl Read) -> Result<Vec<u8>, Error> {
    read_within_limits(flate2::read::MultiGzDecoder::new(source), 0)
}

#[cfg(feature = "gzip")]
pub(super) fn compress(text: &str) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::default());
    encoder.read_to_end(&mut bytes).map_err(Error::new)?;
    Ok(bytes)
}

#[cfg(not(feature = "gzip"))]
fn decompress(_: impl Read) -> Result<Vec<u8>, Error> {
    Err(Error::new("reading a gzipped file needs the `gzip` feature"))
}

#[cfg(not(feature = "gzip"))]
pub(super) fn compress(_: &str) -> Result<Vec<u8>, Error> {
    Err(Error::new("writing a gzipped file needs the `gzip` feature"))
}
