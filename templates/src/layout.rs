//! The last touches to a C file: its public functions are declared first, and its lines fit the page.

use textwrap::{Options, WordSeparator, WordSplitter, core::Word};

/// What a template prints where the declarations go.
pub const INTERFACE: &str = "//: interface\n";
/// What a template prints before the definition of a function that users may call.
const PUBLIC: &str = "GFSMITH2_PUBLIC ";
const WIDTH: usize = 120;

/// A header in which each public function is declared at the interface, under the comment that its
/// definition had.
pub fn with_interface(header: &str) -> String {
    let (mut lines, mut names, mut interface) = (Vec::<&str>::new(), Vec::new(), String::new());
    for line in header.lines() {
        let Some(definition) = line.strip_prefix(PUBLIC).filter(|_| header.contains(INTERFACE))
        else {
            lines.push(line.trim_start_matches(PUBLIC));
            continue;
        };
        let has_comment = lines.last().is_some_and(|last| last.ends_with("*/"));
        let start = lines.iter().rposition(|line| line.starts_with("/*")).filter(|_| has_comment);
        let comment = lines.split_off(start.unwrap_or(lines.len()));
        let head = definition.split(" {").next().and_then(|head| head.split_once(' '));
        let head = head.map_or("", |(_linkage, head)| head);
        // A function may be defined once for 64-bit CPUs, and again for others.
        let name = head.split('(').next();
        if !names.contains(&name) {
            names.push(name);
            interface.extend(comment.iter().flat_map(|line| [line, "\n"]));
            interface += &format!("static inline {head};\n");
        }
        lines.push(definition);
    }
    (lines.join("\n") + "\n").replace(INTERFACE, &interface)
}

/// A file in which no line is too long, no two are blank, and a function of one statement takes one
/// line where that fits.
pub fn fitted(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for line in text.lines().flat_map(unfolded) {
        match &lines[..] {
            [.., last] if last.is_empty() && line.is_empty() => {}
            [.., head, open, body]
                if open == "{"
                    && line == "}"
                    && head.len() + body.len() < WIDTH
                    && !body.starts_with('#') =>
            {
                let joined = format!("{head} {{ {} }}", body.trim());
                lines.splice(lines.len() - 3.., [joined]);
            }
            _ => lines.push(line),
        }
    }
    let mut is_continued = false;
    let wrap = |line: &String| {
        let in_macro =
            std::mem::replace(&mut is_continued, line.ends_with('\\')) || line.starts_with('#');
        wrapped(line, in_macro)
    };
    lines.iter().map(wrap).collect::<Vec<_>>().join("\n")
}

/// A long line that ends in a block, with the block's statements on a line of their own.
fn unfolded(line: &str) -> Vec<String> {
    let indent = &line[..line.len() - line.trim_start().len()];
    let parts = line.strip_suffix("; }").filter(|_| line.len() > WIDTH && !line.starts_with('#'));
    match parts.and_then(|rest| rest.split_once(") { ")) {
        Some((head, body)) if indent.is_empty() => {
            vec![format!("{head})"), "{".into(), format!("    {body};"), "}".into()]
        }
        Some((head, body)) => {
            vec![format!("{head}) {{"), format!("{indent}    {body};"), format!("{indent}}}")]
        }
        None => vec![line.to_owned()],
    }
}

fn wrapped(line: &str, in_macro: bool) -> String {
    let code = line.trim_start();
    // The opening comment keeps its command whole, so that it can be pasted.
    if line.len() <= WIDTH || code.starts_with("* Command ") || code.starts_with("*   $ ") {
        return line.to_owned();
    }
    let (indent, is_comment) =
        (&line[..line.len() - code.len()], code.starts_with("/*") || code.starts_with("* "));
    if code.contains('"') && !is_comment {
        // A backslash joins lines anywhere, even inside a string.
        let characters: Vec<char> = line.chars().collect();
        return characters
            .chunks(WIDTH - 1)
            .map(String::from_iter)
            .collect::<Vec<_>>()
            .join("\\\n");
    }
    let next = format!(
        "{indent}{}",
        if code.starts_with("/*") {
            " * "
        } else if is_comment {
            "* "
        } else {
            "        "
        }
    );
    let options = Options::new(WIDTH - 2)
        .subsequent_indent(&next)
        .word_separator(WordSeparator::Custom(words))
        .break_words(is_comment)
        .word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(line, options).join(if in_macro { " \\\n" } else { "\n" })
}

/// The parts between which a line can break: its words, and in a long word each call that it opens.
fn words(line: &str) -> Box<dyn Iterator<Item = Word<'_>> + '_> {
    let words = line.split_inclusive(' ');
    let parts =
        words.flat_map(|word| word.split_inclusive(move |c| c == '(' && word.len() > WIDTH / 2));
    Box::new(parts.map(Word::from))
}
