//! Lists a crate's surface from rustdoc's pages. They are the one output of stable Rust in which macros are expanded,
//! re-exports are followed and `Send` and `Sync` are worked out.

use std::{fmt::Write, fs, path::Path};

/// Traits that users do not rely on, some of which come and go with the compiler's version.
const UNLISTED: [&str; 6] = ["Freeze", "RefUnwindSafe", "StructuralPartialEq", "Unpin", "UnsafeUnpin", "UnwindSafe"];

/// Every item: its declaration, its own functions and constants, and the traits that it has.
pub fn listing(pages: &Path) -> String {
    let read = |page: &str| fs::read_to_string(pages.join(page)).unwrap();
    let index = read("all.html");
    let mut items: Vec<_> =
        between(&index, "<li><a href=\"", "</a>").filter_map(|link| link.split_once("\">")).collect();
    items.retain(|(page, _)| !page.starts_with('#'));
    items.sort_by_key(|&(_, path)| path);
    assert!(!items.is_empty(), "rustdoc's pages have changed their form");

    let mut listing = String::from("The public Rust surface, with every feature. tools/update-api writes this file.\n");
    for (page, path) in items {
        writeln!(listing, "\n{path}").unwrap();
        describe(&read(page)).iter().for_each(|line| writeln!(listing, "    {line}").unwrap());
    }
    listing
}

fn describe(page: &str) -> Vec<String> {
    let before = |page: &'_ str, id: &str| page.find(&format!("id=\"{id}\"")).unwrap_or(page.len());
    let page = &page[..before(page, "blanket-implementations").min(before(page, "implementors"))];
    let (own, traits) =
        page.split_at(before(page, "trait-implementations").min(before(page, "synthetic-implementations")));

    let declaration = between(own, "<pre class=\"rust item-decl\">", "</pre>").next().expect("a declaration");
    let mut lines: Vec<_> = plain(declaration).lines().filter(|line| !line.is_empty()).map(String::from).collect();
    let mut members: Vec<_> = headers(own, "h4").filter(|line| line.starts_with("pub ")).collect();
    members.sort();
    lines.extend(members);

    let name = |header: String| Some(header.split_once(" for ")?.0.split_once(' ')?.1.to_owned());
    let mut names: Vec<_> = headers(traits, "h3").filter_map(name).collect();
    names.retain(|name| !name.starts_with('!') && !UNLISTED.contains(&name.as_str()));
    names.sort();
    names.dedup();
    lines.extend((!names.is_empty()).then(|| format!("impl {}", names.join(", "))));
    lines
}

/// The signatures in one level of heading, each on one line.
fn headers(html: &str, tag: &str) -> impl Iterator<Item = String> {
    let one_line = |header| plain(header).split_whitespace().collect::<Vec<_>>().join(" ");
    let found: Vec<_> = between(html, &format!("<{tag} class=\"code-header\">"), "</h").map(one_line).collect();
    found.into_iter().map(|line| line.replace("( ", "(").replace(", )", ")"))
}

fn between<'a>(html: &'a str, start: &str, end: &str) -> impl Iterator<Item = &'a str> {
    html.split(start).skip(1).filter_map(move |rest| Some(rest.split_once(end)?.0))
}

fn plain(html: &str) -> String {
    // A long declaration has a "Show 20 fields" button.
    let html = between(html, "<summary", "</summary>").fold(html.to_owned(), |html, button| html.replace(button, ">"));
    let html = html.replace("<div class=\"where\">", " ").replace("</div>", "\n");
    let text: String = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect();
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&#39;", "'"), ("&quot;", "\""), ("&amp;", "&"), (" ⓘ", "")];
    entities.iter().fold(text, |text, (entity, character)| text.replace(entity, character))
}
