//! The code that C headers share. A header gets only the pieces that it uses.
//!
//! A line `//: NAME` starts a piece, which goes under the guard `GFSMITH2_NAME_DEFINED`. Each piece
//! uses only earlier ones, so a name is defined by the first whose code has it. Where a macro pastes a
//! name together, a line `//needs NAME` or `//gives NAME` says so. Comments count for nothing.

use std::collections::BTreeSet;

/// What a template prints where the prototypes of the primitives go, where their code does, where those
/// of code on words do, and where those on lanes do in a header that has them only for 64-bit CPUs.
pub const MARKS: [(&str, &str); 4] = [
    ("declarations", "//: declarations\n"),
    ("support", "//: support\n"),
    ("primitives", "//: primitives\n"),
    ("lanes", "//: lanes\n"),
];

const WORDS: &str =
    concat!(include_str!("../c/support/elements.h"), include_str!("../c/support/words.h"));
/// What every header starts with.
pub const BASE: &str = include_str!("../c/support/base.h");
const LANE: &str = include_str!("../c/support/lane.h");
const DECLARATIONS: &str = include_str!("../c/support/declarations.h");
const SUPPORT: [&str; 12] = [
    include_str!("../c/support/elements.h"),
    include_str!("../c/support/residues.h"),
    include_str!("../c/support/lanes.h"),
    include_str!("../c/support/cpu.h"),
    include_str!("../c/support/instructions.h"),
    include_str!("../c/support/copies.h"),
    include_str!("../c/support/blocks.h"),
    include_str!("../c/support/wide.h"),
    include_str!("../c/support/integers.h"),
    include_str!("../c/support/rows.h"),
    include_str!("../c/support/loops.h"),
    include_str!("../c/support/matrix.h"),
];

/// The shared names in a text, without their prefix's version. A macro writes `v##_` for any width's.
fn names(text: &str) -> BTreeSet<&str> {
    let code = text.split("*/").filter_map(|part| part.split("/*").next());
    let words =
        code.flat_map(|code| code.split(|c: char| !c.is_ascii_alphanumeric() && !"_#".contains(c)));
    words
        .filter_map(|word| {
            ["gfsmith2_", "GFSMITH2_", "v##_"].iter().find_map(|start| word.strip_prefix(start))
        })
        .collect()
}

/// The pieces that `text` needs, but for those that are `placed` already.
fn pieces(source: &str, text: &str, placed: &mut BTreeSet<String>) -> String {
    let mut known = names(BASE);
    let pieces: Vec<_> = (source.split("//:").skip(1))
        .map(|piece| {
            let (name, body) = piece.split_once('\n').unwrap_or_default();
            (
                name.trim(),
                body.trim(),
                names(body).into_iter().filter(|name| known.insert(*name)).collect(),
            )
        })
        .collect();
    let (mut wanted, mut kept) = (names(text), Vec::new());
    for (name, body, defined) in pieces.into_iter().rev() {
        if wanted.is_disjoint(&defined) {
            continue;
        }
        wanted.extend(names(body));
        if name.is_empty() {
            kept.push(format!("{body}\n"));
        } else if placed.insert(name.to_owned()) {
            kept.push(format!("#ifndef GFSMITH2_{name}_DEFINED\n#define GFSMITH2_{name}_DEFINED\n{body}\n#endif\n\n"));
        }
    }
    kept.into_iter().rev().collect()
}

/// A text without the blocks that test, or define, a macro that is known to be `absent`.
fn without(text: &str, absent: &[&str]) -> String {
    // For each open `#if`: whether it is resolved here, and whether its lines are dropped now.
    let (mut open, mut kept, mut lines) =
        (Vec::<(bool, bool)>::new(), String::new(), text.lines().peekable());
    while let Some(line) = lines.next() {
        let names_absent =
            |line: &str, start| line.strip_prefix(start).is_some_and(|name| absent.contains(&name));
        let mut is_shown = true;
        if line.starts_with("#if") {
            let condition = line.split(") && ").next().unwrap_or_default();
            let is_absent = names_absent(line, "#ifdef GFSMITH2_")
                || names_absent(condition, "#if defined(GFSMITH2_")
                || lines.peek().is_some_and(|next| names_absent(next, "#define GFSMITH2_"));
            open.push((is_absent, is_absent));
        } else if let Some(condition) = line
            .strip_prefix("#el")
            .filter(|rest| rest.starts_with("if") && open.last().is_some_and(|last| last.0))
        {
            open.pop();
            kept.extend(
                open.iter()
                    .all(|block| !block.1)
                    .then_some(["#", condition, "\n"])
                    .into_iter()
                    .flatten(),
            );
            open.push((false, false));
            is_shown = false;
        } else if line == "#else" && open.last().is_some_and(|last| last.0) {
            open.pop();
            open.push((true, false));
            is_shown = false;
        } else if line.starts_with("#endif") {
            is_shown = !open.pop().is_some_and(|last| last.0);
        }
        if is_shown && open.iter().all(|block| !block.1) {
            kept.extend([line, "\n"]);
        }
    }
    kept
}

/// A header with its marks filled in, and without the back ends that are `absent`.
pub fn complete(header: &str, absent: &[&str]) -> String {
    let linked = linked(header, absent);
    linked
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("//needs ") && !line.starts_with("//gives "))
        .collect()
}

fn linked(header: &str, absent: &[&str]) -> String {
    let mut header = without(header, absent);
    if let Some((before, after)) = header.split_once(MARKS[2].1) {
        header =
            [before, &pieces(&without(WORDS, absent), after, &mut BTreeSet::new()), after].concat();
    }
    let Some((before, after)) = header.split_once(MARKS[1].1) else { return header };
    let (lane, mut placed) = (without(LANE, absent), BTreeSet::new());
    let (top, first) = before.split_once(MARKS[0].1).unwrap_or((before, ""));
    let declarations = pieces(&(lane.clone() + DECLARATIONS), first, &mut placed);
    let all = lane + &without(&SUPPORT.concat(), absent);
    if let Some((middle, end)) = after.split_once(MARKS[3].1) {
        let needs = header.clone() + &pieces(&all, &header, &mut BTreeSet::new());
        let plain = pieces(&without(&SUPPORT[..2].concat(), absent), &needs, &mut placed);
        return [before, &plain, middle, &pieces(&all, &header, &mut placed), end].concat();
    }
    let support = pieces(&all, &header, &mut placed);
    [top, &declarations, first, &support, after].concat()
}

/// A text whose shared names have a tag after their prefix. The tag is a hash of all the support
/// code as this header has it, so two headers share a name only where they agree on its meaning.
pub fn tagged(text: &str, absent: &[&str]) -> String {
    let all = [&[BASE, LANE, DECLARATIONS, WORDS][..], &SUPPORT, absent].concat().concat();
    // A digit, which marks the names as internal, and three digits in base 36.
    let hash = crate::digest(&all.replace('\r', ""));
    let digit = |(place, base)| char::from_digit((hash >> place) as u32 % base, 36);
    let tag: String =
        [(0, 10), (16, 36), (32, 36), (48, 36)].into_iter().filter_map(digit).collect();
    let words = text.split_inclusive(|c: char| !c.is_ascii_alphanumeric());
    let tagged = |word: &str| match word.split_at_checked(8) {
        Some(("gfsmith2", rest)) if rest.len() <= 1 => format!("gfsmith{tag}{rest}"),
        Some(("GFSMITH2", rest)) if rest.len() <= 1 => {
            format!("GFSMITH{}{rest}", tag.to_uppercase())
        }
        _ => word.to_owned(),
    };
    words.map(tagged).collect()
}

#[test]
fn no_two_pieces_share_a_guard() {
    let all = [LANE, &SUPPORT[1..].concat(), WORDS].concat();
    let guards: Vec<&str> = all.lines().filter(|line| line.starts_with("//: ")).collect();
    assert_eq!(BTreeSet::from_iter(&guards).len(), guards.len());
}
