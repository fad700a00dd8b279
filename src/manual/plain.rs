//! A line of the manual's Markdown as a reader sees it. A Markdown library would add more to the wasm than the
//! whole search does.

/// The cells of a table's row.
pub fn cells(line: &str) -> Option<impl Iterator<Item = &str>> {
    Some(line.strip_prefix("| ")?.strip_suffix(" |")?.split(" | ").map(str::trim).filter(|cell| !cell.is_empty()))
}

pub fn plain(line: &str) -> String {
    if let Some(cells) = cells(line) {
        return cells.map(|cell| without_marks(&cell.replace("\\|", "|"))).collect::<Vec<_>>().join(" · ");
    }
    let line = line.trim();
    let is_marker = |word: &str| word == "-" || word.strip_suffix('.').is_some_and(|it| it.parse::<u8>().is_ok());
    without_marks(line.split_once(' ').filter(|(first, _)| is_marker(first)).map_or(line, |(_, item)| item))
}

/// Code stays as it is written. Outside it, bold loses its stars and a link its address.
fn without_marks(markdown: &str) -> String {
    let (mut text, mut link_start) = (String::new(), None);
    let mut characters = markdown.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '`' => text.extend(characters.by_ref().take_while(|it| *it != '`')),
            '*' if characters.next_if_eq(&'*').is_some() => {}
            ']' if link_start.is_some() && characters.next_if_eq(&'(').is_some() => {
                characters.find(|it| *it == ')');
                link_start.take().map(|bracket| text.remove(bracket));
            }
            _ => {
                link_start = if character == '[' { Some(text.len()) } else { link_start };
                text.push(character);
            }
        }
    }
    text
}
