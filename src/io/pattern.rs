//! Patterns for column names, and suggestions for names that are misspelt.

/// The least similarity, from 0 to 1, at which a name is worth suggesting.
const MIN_SIMILARITY: f64 = 0.5;
const MAX_SUGGESTIONS: usize = 3;
/// Only this much of a name is compared, since the cost is the product of the lengths.
const MAX_COMPARED_CHARACTERS: usize = 64;
/// Only this many names are compared, so that an error in a huge model still comes quickly.
const MAX_CANDIDATES: usize = 200_000;

const WILDCARDS: [char; 2] = ['*', '?'];

pub(super) fn is_literal(pattern: &str) -> bool {
    !pattern.contains(WILDCARDS)
}

/// Whether `name` fits `pattern`, in which `*` stands for any text and `?` for any one character.
pub(super) fn matches(pattern: &str, name: &str) -> bool {
    let (mut pattern, mut name) = (pattern.chars(), name.chars());
    // Only the latest `*` ever needs to take more.
    let mut after_star = None;
    loop {
        match pattern.next() {
            Some('*') if pattern.as_str().is_empty() => return true,
            Some('*') => after_star = Some((pattern.clone(), name.clone())),
            wanted => match (wanted, name.next()) {
                (None, None) => return true,
                (Some(wanted), Some(found)) if wanted == '?' || wanted == found => {}
                _ => {
                    let Some((rest, resumed)) = &mut after_star else { return false };
                    if resumed.next().is_none() {
                        return false;
                    }
                    (pattern, name) = (rest.clone(), resumed.clone());
                }
            },
        }
    }
}

/// The names with their similarity to a name or pattern, the nearest first.
fn ranked<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Vec<(f64, &'a str)> {
    let folded = |text: &str, length: usize| -> String {
        text.chars().take(length.min(MAX_COMPARED_CHARACTERS)).flat_map(char::to_lowercase).collect()
    };
    let target = folded(&wanted.replace('*', ""), usize::MAX);
    // A pattern that ends in `*` says nothing of how a name ends.
    let length = if wanted.ends_with('*') { target.chars().count() } else { usize::MAX };
    let similarity = |name: &str| strsim::normalized_damerau_levenshtein(&target, &folded(name, length));
    let mut ranked: Vec<(f64, &str)> = names.take(MAX_CANDIDATES).map(|name| (similarity(name), name)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked
}

/// Whether `wanted` could be one of `names`, misspelt.
pub(super) fn is_near<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> bool {
    ranked(wanted, names).first().is_some_and(|nearest| nearest.0 >= MIN_SIMILARITY)
}

/// The end of a message about a name or pattern that fits none of `names`: the nearest ones, or else some examples.
pub(super) fn suggestion<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> String {
    let ranked = ranked(wanted, names);
    let near = ranked.iter().take_while(|(similarity, _)| *similarity >= MIN_SIMILARITY).count();
    let shown = ranked.iter().take(if near == 0 { MAX_SUGGESTIONS } else { near.min(MAX_SUGGESTIONS) });
    let list = shown.map(|(_, name)| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    match near {
        _ if list.is_empty() => String::new(),
        0 => format!("; the names include {list}"),
        _ => format!("; did you mean {list}?"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_star_and_question_mark_are_special() {
        for (pattern, name) in [("y*", "y"), ("y[*,a]", "y[12,a]"), ("?té", "été"), ("*a*b", "aabab"), ("**", "")] {
            assert!(matches(pattern, name), "{pattern} {name}");
        }
        for (pattern, name) in [("y[12]", "y1"), ("y?", "y"), ("y*", "Y1"), ("*a", "ab"), ("y", "y1"), ("y.", "y1")] {
            assert!(!matches(pattern, name), "{pattern} {name}");
        }
    }

    #[test]
    fn suggestions_are_the_nearest_names() {
        let names = || ["open_1", "ship[1,a]", "demand"].into_iter();
        assert_eq!(suggestion("shpi*", names()), "; did you mean `ship[1,a]`?");
        assert_eq!(suggestion("Demand", names()), "; did you mean `demand`?");
        assert!(suggestion("zzz*", names()).starts_with("; the names include `open_1`"));
    }
}
