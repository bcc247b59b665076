//! What a column's header hints at. Stamps are found by their content; these words settle what that leaves open.

const TIME: [&str; 14] = [
    "time", "date", "datum", "dato", "zeit", "tid", "stamp", "hour", "mtu", "utc", "aika", "fecha", "heure",
    "delivery",
];
const START: [&str; 6] = ["start", "from", "von", "fra", "begin", "beginning"];
const END: [&str; 11] =
    ["end", "ending", "ende", "endtime", "to", "until", "bis", "til", "till", "slut", "slutt"];

pub(super) const YEAR: &[&str] = &["year", "yr", "yyyy", "jahr", "år"];
pub(super) const MONTH: &[&str] = &["month", "mo", "monat", "måned", "månad"];
pub(super) const DAY: &[&str] = &["day", "dy", "dd", "tag", "dag"];
pub(super) const HOUR: &[&str] = &["hour", "hours", "hr", "hh", "stunde", "timme", "heure", "hora", "ora"];
pub(super) const MINUTE: &[&str] = &["minute", "minutes"];
pub(super) const ZONE: &[&str] = &["zone", "timezone", "tz", "zeitzone", "offset"];
pub(super) const LOCAL: &[&str] = &["local", "lokal", "ortszeit"];

/// In small letters. `HourUTC` and `MESS_DATUM` have two each, and `enddate` also gives `end`.
pub(super) fn words(header: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in header.chars() {
        if last.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphabetic() { c } else { ' ' });
        last = c;
    }
    let mut words = Vec::from_iter(spaced.split_whitespace().map(str::to_lowercase));
    let rests = Vec::from_iter(words.iter().filter_map(|word| beside_time(word)).map(str::to_owned));
    words.extend(rests);
    words
}

/// What is left of a word without the words for time at its ends, if it has any.
fn beside_time<'a>(word: &'a str) -> Option<&'a str> {
    let shorter = |word: &&'a str| {
        let stems = || TIME.iter().filter(|&&stem| stem != "utc");
        stems().find_map(|stem| word.strip_prefix(stem).or_else(|| word.strip_suffix(stem)))
    };
    std::iter::successors(Some(word), shorter).skip(1).last().filter(|rest| !rest.is_empty())
}

pub(super) fn has(header: &str, any_of: &[&str]) -> bool {
    words(header).iter().any(|word| any_of.contains(&word.as_str()))
}

pub(super) fn is_time(header: &str) -> bool {
    words(header).iter().any(|word| TIME.iter().any(|stem| word.starts_with(stem) || word.ends_with(stem)))
        || has(header, &START)
}

pub(super) fn is_end(header: &str) -> bool {
    has(header, &END) && !has(header, &START)
}
