//! However a file was saved or typed, the answer is that of the clean file.

use crate::{Folder, assert_near};

/// Keywords are in upper case and names in lower, so that the case of the keywords can be changed alone.
const LP: &str = "MINIMIZE\n coût: 2 dépôt + 5 y[1,a]\nSUBJECT TO\n a: 4 <= dépôt + y[1,a] - 6 été <= 50\n\
                  BOUNDS\n été <= 1\n y[1,a] <= 3\nEND\n";
const MPS: &str = "NAME\nROWS\n N coût\n G a\nCOLUMNS\n dépôt coût 2 a 1\n y[1,a] coût 5 a 1\n été a -6\nRHS\n b a 4\n\
                   RANGES\n b a 46\nBOUNDS\n UP b été 1\n UP b y[1,a] 3\nENDATA\n";
const STAGES: &str = "RECOURSE = [\"y[1,?]\"]\nUNCERTAIN = [\"ét*\"]\n";
const PLAN: &str = "{\n \"dépôt\": 8\n}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_kind_of_file_may_be_saved_in_any_way() {
    let ways: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace(' ', "\t").into(),
        |text| text.to_lowercase().into(),
        |text| text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
        |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
    ];
    let folder = Folder::new("spellings");
    let files = [("m.lp", LP), ("m.mps", MPS), ("m.stages.toml", STAGES), ("plan.json", PLAN)];
    for save in ways {
        // One file at a time, so that its names must agree with those of clean files.
        for (changed, model) in
            [("m.lp", "m.lp"), ("m.mps", "m.mps"), ("m.stages.toml", "m.lp"), ("plan.json", "m.mps")]
        {
            for (name, text) in files {
                folder.write(name, if name == changed { save(text) } else { text.into() });
            }
            let result = folder.json(&format!("check {model} --first-stage plan.json"), 0);
            assert_near(&result["objective"], 26.0);
            assert_near(&result["worst_case"]["été"], 1.0);
        }
    }
}
