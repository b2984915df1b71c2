//! The attribute's errors: one for each mistake, at the token that is at fault.
//!
//! Each `tests/ui/NAME.rs` must give the messages in `NAME.stderr`. `GFSMITH_BLESS=1` rewrites those.

use gfsmith_tests::rust::Crate;
use gfsmith_tests::{root, write};

#[test]
fn each_mistake_gets_its_error() {
    let paths = std::fs::read_dir(root().join("tests/ui")).unwrap().map(|e| e.unwrap().path());
    let sources: Vec<_> = paths.filter(|path| path.extension().unwrap() == "rs").collect();
    assert!(!sources.is_empty());
    for path in sources {
        let source = std::fs::read_to_string(&path).unwrap();
        let all = Crate::new("ui", &source).messages("rustc");
        let (messages, _) = all.split_once("\nerror: aborting").expect("it must not compile");
        let expected = path.with_extension("stderr");
        if std::env::var_os("GFSMITH_BLESS").is_some() {
            write(&expected, messages);
        }
        assert_eq!(messages, std::fs::read_to_string(expected).unwrap(), "{}", path.display());
    }
}
