//! A frame: bytes with a checksum, compressed if that is worth it. Segment files and checkpoints are series of frames.

use serde::{Serialize, de::DeserializeOwned};
use tantivy::directory::OwnedBytes;
use termvault_model::{Error, Result};

const PLAIN: u8 = 0;
const LZ4: u8 = 1;

/// `seed` goes into the checksum, so that a sound frame in the wrong place is found out too.
fn checksum(seed: u64, bytes: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&seed.to_le_bytes());
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}

/// Nothing takes no room, so it never has to be read.
pub(super) fn pack(seed: u64, content: &[u8]) -> Vec<u8> {
    if content.is_empty() {
        return Vec::new();
    }
    let compressed = lz4_flex::compress_prepend_size(content);
    let (form, body) = if compressed.len() < content.len() * 3 / 4 { (LZ4, &compressed[..]) } else { (PLAIN, content) };
    let mut frame = [&[0; 4], &[form][..], body].concat();
    let check = checksum(seed, &frame[4..]);
    frame[..4].copy_from_slice(&check);
    frame
}

/// `None` if it is damaged.
pub(super) fn unpack(seed: u64, frame: OwnedBytes) -> Option<OwnedBytes> {
    let Some((check, rest)) = frame.split_first_chunk::<4>() else { return frame.is_empty().then_some(frame) };
    match rest.split_first().filter(|_| checksum(seed, rest) == *check)? {
        (&LZ4, body) => lz4_flex::decompress_size_prepended(body).ok().map(OwnedBytes::new),
        _ => Some(frame.slice(5..frame.len())),
    }
}

/// Appends a value as postcard, in a frame that follows its length.
pub(crate) fn write_value(bytes: &mut Vec<u8>, value: &impl Serialize) -> Result<()> {
    let frame = pack(0, &postcard::to_stdvec(value).map_err(Error::internal)?);
    bytes.extend(u32::try_from(frame.len()).map_err(Error::internal)?.to_le_bytes());
    bytes.extend(frame);
    Ok(())
}

/// Takes the next such value off the front.
pub(crate) fn read_value<T: DeserializeOwned>(bytes: &mut &[u8]) -> Result<T> {
    let mut take = || {
        let (length, rest) = bytes.split_first_chunk::<4>()?;
        let (frame, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        *bytes = rest;
        unpack(0, OwnedBytes::new(frame.to_vec()))
    };
    postcard::from_bytes(&take().ok_or_else(|| Error::internal("it is cut short or damaged"))?).map_err(Error::internal)
}
