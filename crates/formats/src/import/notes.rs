//! What an import tells its user.

const COMMENT_WIDTH: usize = 104;
const MOST_NAMED: usize = 8;

#[derive(Default)]
pub(super) struct Notes {
    pub assumed: Vec<String>,
    pub left_out: Vec<String>,
    pub to_supply: Vec<String>,
}

/// Names from the source may hold line ends, which would break out of a comment.
fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// `what: a, b, c and 4 more.`, unless there are no names.
pub(super) fn listing(what: &str, names: impl IntoIterator<Item = impl AsRef<str>>) -> Option<String> {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(MOST_NAMED).map(|name| name.as_ref().to_owned()).collect();
    let more = match names.count() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    (!shown.is_empty()).then(|| format!("{what}: {}{more}.", shown.join(", ")))
}

/// A sentence, or perhaps none.
pub(super) trait Note {
    fn text(&self) -> Option<&str>;
}

impl Note for &str {
    fn text(&self) -> Option<&str> {
        Some(self)
    }
}

impl Note for String {
    fn text(&self) -> Option<&str> {
        Some(self)
    }
}

impl Note for Option<String> {
    fn text(&self) -> Option<&str> {
        self.as_deref()
    }
}

impl Notes {
    pub fn assume(&mut self, note: impl Note) {
        self.assumed.extend(note.text().map(one_line));
    }

    pub fn leave_out(&mut self, note: impl Note) {
        self.left_out.extend(note.text().map(one_line));
    }

    pub fn ask(&mut self, note: impl Note) {
        self.to_supply.extend(note.text().map(one_line));
    }

    pub fn as_comments(&self) -> String {
        let lists =
            [("Still to supply", &self.to_supply), ("Assumed", &self.assumed), ("Left out", &self.left_out)];
        let section = |(title, notes): (&str, &Vec<String>)| {
            format!("# {title}\n{}\n", notes.iter().map(|note| bullet(note)).collect::<String>())
        };
        lists.into_iter().filter(|(_, notes)| !notes.is_empty()).map(section).collect()
    }
}

fn bullet(note: &str) -> String {
    let (mut text, mut width) = ("# -".to_owned(), 0);
    for word in note.split(' ') {
        let length = word.chars().count() + 1;
        if width > 0 && width + length > COMMENT_WIDTH {
            text.push_str("\n#  ");
            width = 0;
        }
        text.extend([" ", word]);
        width += length;
    }
    text + "\n"
}
