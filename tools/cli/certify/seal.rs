//! A SHA-256 at the end of a file, which tells what `whr` wrote from what a person has edited.

use std::path::Path;

const NOTICE: &str = "If you change this file, whr will not overwrite it. ";

/// The earlier checksums of the Makefile and the `_CoqProject` that a release wrote with no seal.
const UNSEALED: [u64; 2] = [0x117f_ee7f_d372_cd85, 0x8152_e472_ad41_c9af];

/// As `sha256sum` prints it.
pub fn sha256(bytes: &[u8]) -> String {
    hmac_sha256::Hash::hash(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// What goes before and after a comment in this file.
fn comment_in(path: &Path) -> [&'static str; 2] {
    if path.extension() == Some("v".as_ref()) { ["(* ", " *)"] } else { ["# ", ""] }
}

pub fn sealed(path: &Path, text: &str) -> String {
    let [before, after] = comment_in(path);
    format!("{text}\n{before}{NOTICE}SHA-256: {}{after}\n", sha256(text.as_bytes()))
}

/// Whether these contents of the file are as some release of `whr` wrote them.
pub fn is_intact(path: &Path, whole: &str) -> bool {
    let [before, after] = comment_in(path);
    let Some((text, seal)) = whole.rsplit_once(&format!("\n{before}{NOTICE}")) else {
        return earlier_checksum(whole).is_some_and(|sum| UNSEALED.contains(&sum));
    };
    sealed(path, text) == whole
        || earlier_checksum(text)
            .is_some_and(|sum| seal == format!("Checksum: {sum:016x}{after}\n"))
}

/// Earlier releases sealed with the value that `rustc-hash` 2.1.5 gives on a 64-bit machine. That
/// crate may change it, so it is worked out here. No sealed text is as short as one block.
fn earlier_checksum(text: &str) -> Option<u64> {
    let words = |block: &[u8; 16]| {
        let both = u128::from_le_bytes(*block);
        (both as u64, (both >> 64) as u64)
    };
    let folded_product = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        (product >> 64) as u64 ^ product as u64
    };
    let (last, (_, all_but_a_byte)) =
        (words(text.as_bytes().last_chunk()?), text.as_bytes().split_last()?);
    let blocks = all_but_a_byte.as_chunks().0.iter().map(words);
    let (older, newer) = blocks.fold(
        (0x243f_6a88_85a3_08d3, 0x1319_8a2e_0370_7344),
        |(older, newer), (low, high)| {
            (newer, folded_product(older ^ low, high ^ 0xa409_3822_299f_31d0))
        },
    );
    let mixed = folded_product(older ^ last.0, newer ^ last.1) ^ text.len() as u64;
    Some(mixed.wrapping_mul(0xf135_7aea_2e62_a9c5).rotate_left(26))
}
