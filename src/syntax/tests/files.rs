use crate::syntax::{Limits, decode, decode_within};

const TEXT: &str = "größe = 2 × 3;\n\ty = 1";

fn refusal(bytes: &[u8]) -> String {
    decode(bytes).unwrap_err().to_string()
}

#[test]
fn every_common_encoding_gives_the_same_text() {
    let marked = format!("\u{feff}{TEXT}");
    let mut files = vec![
        marked.clone().into_bytes(),
        encoding_rs::WINDOWS_1252.encode(TEXT).0.into_owned(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        TEXT.replace('\n', "\r\n").into_bytes(),
        format!("{}\x1a", TEXT.replace('\n', "\r")).into_bytes(),
        TEXT.replace('ö', "o\u{308}").into_bytes(),
    ];
    for text in [TEXT, &marked] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    files.iter().for_each(|file| assert_eq!(decode(file).as_deref(), Ok(TEXT), "{file:?}"));
}

#[test]
fn what_is_pasted_from_a_pdf_becomes_plain() {
    let pasted = "𝑥\u{a0}∶= ℎ – 𝟏 ∗\u{200b} 𝑦 \u{338}= z² ⩽ ﬁ";
    assert_eq!(decode(pasted.as_bytes()).unwrap(), "x := h - 1 * y ≠ z² ≤ fi");
}

#[test]
fn what_is_not_text_is_refused_with_the_cause() {
    assert_eq!(refusal(b"\x7fELF\x02\x01\x01\0\0\xff"), "this is a binary file, not text");
    assert_eq!(refusal(b"%PDF-1.5"), "this is a PDF document, not text");
    assert_eq!(
        refusal(b"\xff\xfex\0="),
        "the file starts as UTF-16LE but is damaged, or is not text"
    );
    let mixed = ["x ≤ 1\n".as_bytes(), b"// caf\xe9"].concat();
    assert_eq!(
        refusal(&mixed),
        "the file mixes encodings: line 2 is not UTF-8, but other parts are"
    );
    let too_large = decode_within(b"x = 1", Limits { bytes: 4, ..Limits::DEFAULT }).unwrap_err();
    assert!(too_large.render("a.imp", "").contains("--max-file-size"));
}
