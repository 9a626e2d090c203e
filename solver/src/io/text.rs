//! From bytes to text, for every kind of file: gzip, encodings, line ends and size limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::message::{Error, ErrorKind, is_standard_stream};

/// The largest file that is read, after decompression: 1 GiB. Ten million nonzeros take less than half of it.
pub const MAX_FILE_BYTES: usize = 1 << 30;

/// The longest line that is read: 64 MiB, enough for a row of two million terms.
pub const MAX_LINE_BYTES: usize = 64 << 20;

/// The limits are checked each time this much has been read. No more than a line may hold.
const CHUNK_BYTES: usize = 4 << 20;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// What Windows puts at 0x80 to 0x9f, where Latin-1 has control codes that no text uses.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads a text file as [`decode_text`] does. The path `-` is standard input.
///
/// # Errors
/// As for [`decode_text`], or if the file cannot be read. The error names the file.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    read_text_within(path, MAX_FILE_BYTES)
}

/// Like [`read_text`], for a kind of file that may hold no more than `limit` bytes after decompression.
///
/// # Errors
/// As for [`read_text`].
pub fn read_text_within(path: impl AsRef<Path>, limit: usize) -> Result<String, Error> {
    let path = path.as_ref();
    let read = || {
        if is_standard_stream(path) {
            return load(&mut io::stdin().lock(), 0, limit);
        }
        let mut file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        let size = usize::try_from(size).ok().filter(|&size| size <= limit).ok_or_else(|| too_large(limit))?;
        load(&mut file, size, limit)
    };
    read().map_err(|error| error.in_file(path))
}

/// Turns the bytes of a file into text whose lines end in `\n`.
///
/// The bytes may be gzipped, and in UTF-8, UTF-16 or Latin-1, with or without a byte-order mark. Lines may end in LF,
/// CRLF or CR. A no-break, thin or other typographic space becomes a space.
///
/// # Errors
/// If the bytes are not text, are cut short, or pass [`MAX_FILE_BYTES`] or [`MAX_LINE_BYTES`].
pub fn decode_text(mut bytes: &[u8]) -> Result<String, Error> {
    let size = bytes.len().min(MAX_FILE_BYTES);
    load(&mut bytes, size, MAX_FILE_BYTES)
}

fn load(source: &mut dyn Read, size: usize, limit: usize) -> Result<String, Error> {
    let mut head = Vec::with_capacity(GZIP_MAGIC.len());
    source.take(GZIP_MAGIC.len() as u64).read_to_end(&mut head).map_err(unreadable)?;
    let whole = head.as_slice().chain(source);
    let bytes = if head == GZIP_MAGIC { decompress(whole, limit)? } else { read_within_limits(whole, size, limit)? };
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
        io::ErrorKind::InvalidInput => Error::new(format!("cannot read the file: {error}")),
        _ => Error::new(format!("cannot read the file: {error}")).of_kind(ErrorKind::Access),
    }
}

fn too_large(limit: usize) -> Error {
    Error::new(format!("the file holds more than the limit of {} MiB of text", limit >> 20))
        .of_kind(ErrorKind::TooLarge)
}

fn read_within_limits(mut source: impl Read, expected_size: usize, limit: usize) -> Result<Vec<u8>, Error> {
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let mut bytes = Vec::with_capacity(expected_size + 1);
    let mut line_start = 0;
    loop {
        let start = bytes.len();
        let count = source.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() > limit {
            return Err(too_large(limit));
        }
        let chunk = &bytes[start..];
        if start + chunk.iter().position(is_line_end).unwrap_or(count) - line_start > MAX_LINE_BYTES {
            let line = bytes[..line_start].iter().filter(|&&byte| byte == b'\n').count() + 1;
            let message = format!("the line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
            return Err(Error::new(message).of_kind(ErrorKind::TooLarge).at_line(line));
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
        text = with_plain_spaces(&text).collect();
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text
}

/// Spaces of any width become the ordinary one, and those of no width go.
fn with_plain_spaces(text: &str) -> impl Iterator<Item = char> {
    let is_letter = |c: Option<char>| c.is_some_and(|c| c.is_alphabetic() && !c.is_ascii());
    text.char_indices().filter_map(move |(offset, character)| match character {
        '\u{200b}' | '\u{2060}' | '\u{feff}' => None,
        // Writers leave an ideographic space inside a Japanese or Chinese name.
        '\u{3000}' if is_letter(text[..offset].chars().next_back()) && is_letter(text[offset..].chars().nth(1)) => {
            Some(character)
        }
        '\u{a0}' | '\u{1680}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => Some(' '),
        _ => Some(character),
    })
}

/// Whether a name that is written is read back as it was.
pub(super) fn survives_decoding(name: &str) -> bool {
    !name.contains(char::is_control) && (name.is_ascii() || with_plain_spaces(name).eq(name.chars()))
}

// The decoder takes 50 KB of stack, which plain files should not pay for.
#[cfg(feature = "gzip")]
#[inline(never)]
fn decompress(source: impl Read, limit: usize) -> Result<Vec<u8>, Error> {
    read_within_limits(flate2::read::MultiGzDecoder::new(source), 0, limit)
}

#[cfg(feature = "gzip")]
pub(super) fn compress(text: &str) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::default());
    encoder.read_to_end(&mut bytes).map_err(Error::new)?;
    Ok(bytes)
}

#[cfg(not(feature = "gzip"))]
fn decompress(_: impl Read, _: usize) -> Result<Vec<u8>, Error> {
    Err(Error::new("reading a gzipped file needs the `gzip` feature").of_kind(ErrorKind::Unsupported))
}

#[cfg(not(feature = "gzip"))]
pub(super) fn compress(_: &str) -> Result<Vec<u8>, Error> {
    Err(Error::new("writing a gzipped file needs the `gzip` feature").of_kind(ErrorKind::Unsupported))
}
