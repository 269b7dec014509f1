//! The words of a column's title.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// A title's words in lower case and without accents. `ParentCode` is two words, and `Synonym(s)` is one.
pub(crate) fn words_of(title: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut follows_small_letter = false;
    for letter in title.replace("(s)", "").nfkd().filter(|letter| !is_combining_mark(*letter)) {
        if !letter.is_alphanumeric() || (follows_small_letter && letter.is_uppercase()) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
        follows_small_letter = letter.is_lowercase();
    }
    words.retain(|word| !word.is_empty());
    words
}
