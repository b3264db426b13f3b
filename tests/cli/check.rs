//! `whr check`

use crate::support::{examples, whr};

#[test]
fn every_example_gets_its_verdict_with_and_without_typing() {
    for example in examples() {
        for flags in [&[][..], &["--semantic"]] {
            let ran = whr(&[&["check", "--json", example.path.to_str().unwrap()], flags].concat());
            let (json, name) = (ran.json(), &example.name);
            assert_eq!(json["typed"], example.typed, "{name}");
            assert_eq!(json["witness"].is_object(), example.verdict == "insecure", "{name}");
            assert_eq!(json["by"] == "typing", example.typed && flags.is_empty(), "{name}");
            if example.verdict == "masked" {
                assert_eq!((ran.code, &json["warnings"][0]), (3, &"masked-leak".into()), "{name}");
            } else {
                assert_eq!(json["verdict"], example.verdict, "{name} {flags:?}");
                assert_eq!(ran.code, i32::from(example.verdict == "insecure"), "{name}");
            }
        }
    }
}
