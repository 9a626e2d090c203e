//! Decoding, limits, and files on disk.

use std::fs;
use std::path::{Path, PathBuf};

use adaro_solver::io::{self, Format, MAX_LINE_BYTES, decode_text};

use crate::parse;

const MODEL: &str = "min\n obj: x\nst\n c: x >= 1\nend\n";

fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("files").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

#[test]
fn every_encoding_gives_the_same_text() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let saved = [
        "\u{feff}a é€\r\nb\r".into(),
        "a\u{2009}é\u{200b}€\nb\n".into(),
        b"a\xa0\xe9\x80\nb\n\x1a".to_vec(),
        b"a \xc3\xa9\x80\nb\n".to_vec(),
        utf16("\u{feff}a é€\r\nb\r\n", u16::to_le_bytes),
        utf16("\u{feff}a é€\nb\n", u16::to_be_bytes),
        utf16("a é€\nb\n", u16::to_le_bytes),
        utf16("a é€\nb\n", u16::to_be_bytes),
    ];
    for bytes in saved {
        assert_eq!(decode_text(&bytes).unwrap(), "a é€\nb\n", "{bytes:?}");
    }
}

#[test]
fn what_is_not_text_is_refused() {
    let message = |bytes: &[u8]| decode_text(bytes).unwrap_err().to_string();
    assert!(message(b"min\n x\0").starts_with("line 2: this is not a text file"));
    assert!(message(b"\xff\xfea\0b").contains("cut short"));
    let long_line = [&b"min\n"[..], &vec![b'x'; MAX_LINE_BYTES + 1]].concat();
    assert!(message(&long_line).starts_with("line 2: the line is longer than the limit"));
}

#[test]
fn the_content_gives_the_format_if_the_name_does_not() {
    let (model, path) = (parse(MODEL, Format::Lp).0, empty_folder("sniff").join("model.txt"));
    for format in [Format::Lp, Format::Mps] {
        fs::write(&path, io::to_string(&model, format).unwrap()).unwrap();
        assert_eq!(io::read(&path).unwrap().model, model);
    }
    fs::write(&path, "min\n x y").unwrap();
    assert!(io::read(&path).unwrap_err().to_string().contains("model.txt, line 2: "));
}

#[cfg(feature = "gzip")]
#[test]
fn a_gzipped_file_reads_back_only_when_whole() {
    let (model, path) = (parse(MODEL, Format::Lp).0, empty_folder("gzip").join("model.MPS.gz"));
    io::write(&model, &path).unwrap();
    assert_eq!(io::read(&path).unwrap().model, model);
    let bytes = fs::read(&path).unwrap();
    fs::write(&path, bytes.repeat(100)).unwrap();
    assert_eq!(io::read_text_within(&path, 101 * bytes.len()).unwrap_err().kind(), io::ErrorKind::TooLarge);
    assert!((0..bytes.len()).all(|length| io::parse(&bytes[..length], Format::Mps).is_err()));
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = empty_folder("atomic");
    let path = folder.join("model.lp");
    io::write_atomically(&path, b"old").unwrap();
    let mut model = parse(MODEL, Format::Lp).0;
    model.offset = f64::NAN;
    assert!(io::write(&model, &path).is_err());
    assert!(io::check_writable(folder.join("new.lp")).is_ok());
    assert!(io::check_writable(&folder).is_err() && io::check_writable(folder.join("missing/new.lp")).is_err());
    assert_eq!((fs::read(&path).unwrap(), fs::read_dir(&folder).unwrap().count()), (b"old".to_vec(), 1));
}

#[cfg(unix)]
#[test]
fn writing_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = empty_folder("link");
    let (file, link) = (folder.join("file"), folder.join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
    symlink("file", &link).unwrap();
    io::write_atomically(&link, b"new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&file).unwrap(), b"new");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
}
