//! The search for the lightest self-dual bases, with its checkpoints and shards.

use gfsmith_tests::suite::is_full;
use gfsmith_tests::{data, rows};
use serde_json::Value;

use crate::shell::Shell;

fn search(shell: &Shell, q: &str, n: &str, flags: &[&str]) -> Value {
    shell.json(&[&["search", "self-dual", "--q", q, "--degree", n, "--json"], flags].concat())
}

#[test]
fn the_table_is_reproduced_and_each_spec_has_its_weight() {
    let (shell, table) = (Shell::new(), data("self_dual.tsv"));
    let is_quick = |row: &Vec<&str>| row[0] == "2" || row[4].len() <= 6;
    let rows: Vec<_> = rows(&table).into_iter().filter(|row| is_full() || is_quick(row)).collect();
    assert!(rows.len() > 90);
    for row in rows {
        let found = search(&shell, row[0], row[1], &[]);
        assert_eq!(
            ["min_weight", "multiplier", "generators"].map(|key| found[key].to_string()),
            row[2..],
            "{row:?}"
        );
        let info = shell.info(&[&found["spec"].to_string()]);
        assert!(info["weight"] == found["min_weight"] && info["self_dual"] == true, "{row:?}");
    }
}

#[test]
fn any_prime_power_will_do() {
    let shell = Shell::new();
    // With its digits shifted and negated, each generator is in a class of 2n.
    for (q, n, generators) in
        [("9", "3", 18), ("9", "5", 200), ("27", "3", 54), ("25", "5", 1250), ("4", "1", 1)]
    {
        let found = search(&shell, q, n, &[]);
        assert_eq!(found["generators"], generators);
        assert!(
            n == "1" || shell.info(&[&found["spec"].to_string()])["weight"] == found["min_weight"]
        );
    }
    for (q, n) in [("4294967296", "5"), ("1162261467", "3"), ("1009", "35")] {
        let found = search(&shell, q, n, &["--one"]);
        let info = shell.info(&[&found["spec"].to_string()]);
        assert!(info["self_dual"] == true && info["weight"] == found["weight"]);
    }
    for (q, n, cause) in [
        ("6", "3", "not a power"),
        ("3", "6", "even"),
        ("2", "8", "4 divides"),
        ("1009", "211", "--one"),
    ] {
        shell.fails(&["search", "self-dual", "--q", q, "--degree", n], 2, &[cause]);
    }
}

#[test]
fn shards_merge_into_the_whole_and_a_wrong_set_is_refused() {
    let shell = Shell::new();
    for (name, n, shard) in [
        ("1", "19", "1/3"),
        ("2", "19", "2/3"),
        ("3", "19", "3/3"),
        ("other", "21", "3/3"),
        ("half", "19", "2/2"),
    ] {
        let printed =
            search(&shell, "3", n, &["--shard", shard, "--checkpoint", &format!("{name}.saved")]);
        shell.write(name, printed.to_string());
    }
    assert_eq!(
        shell.json(&["search", "merge", "3", "1.saved", "2", "--json"]),
        search(&shell, "3", "19", &[])
    );
    shell.write("cut", &shell.read("3")[..30]);
    let refusals = [
        ("other", "degree 21"),
        ("half", "2 shards"),
        ("2", "repeats"),
        ("cut", "no checkpoint"),
        ("none", "cannot be read"),
    ];
    for (last, cause) in refusals {
        shell.fails(&["search", "merge", "1", "2", last], 2, &[cause]);
    }
    shell.fails(&["search", "merge", "1", "3"], 2, &["missing, first 2"]);
    shell.fails(
        &["search", "self-dual", "--q", "3", "--degree", "19", "--checkpoint", "other"],
        2,
        &["another search"],
    );
}

#[test]
fn a_search_that_is_killed_resumes_from_its_checkpoint() {
    let shell = Shell::new();
    let arguments = ["search", "self-dual", "--q", "2", "--degree", "57", "--checkpoint", "state"];
    let mut child = shell.command(&arguments).stderr(std::process::Stdio::null()).spawn().unwrap();
    let next = || {
        let text = std::fs::read_to_string(shell.path().join("state")).ok()?;
        serde_json::from_str::<Value>(&text).expect("a checkpoint is never half written")["next"]
            .as_u64()
    };
    while next().is_none_or(|next| next == 0) {
        assert!(child.try_wait().unwrap().is_none());
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    shell.fails(&["search", "merge", "state"], 2, &["not finished"]);
    assert_eq!(search(&shell, "2", "57", &arguments[6..]), search(&shell, "2", "57", &[]));
}

/// The files were written by the first release, and never change. Each names a class by its number.
#[test]
fn stored_checkpoints_resume_to_the_same_basis() {
    for (q, n) in [("2", "30"), ("3", "15"), ("8", "9")] {
        let shell = Shell::new();
        shell.write("state", data(&format!("checkpoints/{q}-{n}.json")));
        let (resumed, stored) = (
            search(&shell, q, n, &["--checkpoint", "state"]),
            data(&format!("checkpoints/{q}-{n}.result.json")),
        );
        assert_eq!(resumed, serde_json::from_str::<Value>(&stored).unwrap());
    }
}

#[test]
fn the_manuals_elements_are_self_dual_and_have_their_weights() {
    let page = std::fs::read_to_string(gfsmith_tests::root().join("docs/self-dual.md")).unwrap();
    let rows: Vec<Vec<&str>> = page
        .lines()
        .filter(|line| line.contains("| 0x"))
        .map(|line| line.split('|').map(str::trim).collect())
        .collect();
    assert_eq!(rows.len(), 36);
    for row in rows {
        let info = Shell::new().info(&[
            "--degree",
            row[1],
            "--modulus",
            row[5],
            "--normal-element",
            row[6],
        ]);
        assert!(
            info["weight"].as_u64() == row[2].parse().ok() && info["self_dual"] == true,
            "{row:?}"
        );
    }
}

fn whole_search() -> String {
    Shell::new().output(&["search", "self-dual", "--q", "2", "--degree", "51"]) + "\n"
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_example_runs_shards_under_gnu_parallel() {
    let (shell, bin) = (Shell::new(), Shell::new());
    let script = gfsmith_tests::root().join("examples/search/parallel.sh");
    let merged =
        gfsmith_tests::run(shell.with_path("bash", &bin).arg(script).args(["2", "51", "5"]), "");
    assert_eq!(merged, whole_search());
}

#[test]
fn a_task_of_the_slurm_example_resumes_after_it_is_killed() {
    let (shell, bin) = (Shell::new(), Shell::new());
    let task = |number: &str| {
        let mut command = shell.with_path("bash", &bin);
        command.arg(gfsmith_tests::root().join("examples/search/slurm.sh")).args(["2", "51", "2"]);
        command.env("SLURM_ARRAY_TASK_ID", number).stdout(std::process::Stdio::null());
        command
    };
    let files = ["shards/2-51-1-of-2.json", "shards/2-51-2-of-2.json"];
    let mut first = task("1").spawn().unwrap();
    while !shell.path().join(files[0]).exists() && first.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    first.kill().and_then(|()| first.wait()).unwrap();
    assert!(["2", "1"].iter().all(|number| task(number).status().unwrap().success()));
    assert_eq!(shell.output(&["search", "merge", files[0], files[1]]) + "\n", whole_search());
}
