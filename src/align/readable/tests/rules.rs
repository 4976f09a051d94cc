//! Each rule, in the order of the passes. A test has a case where its rule applies, and then a similar
//! case where it does not.

use fastrand::Rng;

use super::{letters, lines, regions_of, words};
use crate::base::Pair;

fn region_count(old: &str, new: &str) -> usize {
    regions_of(Pair::new(old, new)).len()
}

#[test]
fn a_trivial_line_does_not_separate_regions() {
    assert_eq!(region_count("a\n  1234 5678\nb\n", "c\n  1234 5678\nd\n"), 1);
    assert_eq!(region_count("a\n  1234 56789\nb\n", "c\n  1234 56789\nd\n"), 2);
}

#[test]
fn a_line_does_not_separate_a_removal_from_an_insertion_twice_its_size() {
    let count = |size: usize| {
        let (removed, added) = ("a".repeat(size - 1), "b".repeat(size - 1));
        region_count(&format!("{removed}\n0123456789\n"), &format!("0123456789\n{added}\n"))
    };
    assert_eq!(count(20), 1);
    assert_eq!(count(19), 2);
}

#[test]
fn a_region_includes_the_lines_that_a_distinctive_line_moved_across() {
    let count = |moved: &str, crossed: usize| {
        let kept: String = (0..crossed).map(|line| format!("unchanged line {line}\n")).collect();
        region_count(&format!("{moved}\n{kept}"), &format!("{kept}{moved}\n"))
    };
    assert_eq!(count("flush(all);", 6), 1);
    assert_eq!(count("flush(al);", 6), 2);
    assert_eq!(count("flush(all);", 7), 2);
}

#[test]
fn a_move_is_followed_only_so_far() {
    let count = |steps: usize| {
        let between = |side| String::from_iter((0..steps).map(|at| format!("unchanged line {at}\n{side}\n")));
        region_count(&format!("flush(all);\n{}", between("a")), &format!("{}flush(all);\n", between("b")))
    };
    assert_eq!(count(50), 1);
    assert_eq!(count(51), 52);
}

#[test]
fn a_longer_word_is_worth_more_up_to_a_limit() {
    words("parameter «to»", "«to» parameter");
    words("«it» to", "to «it»");
    words("abcdefgh «abcdefg»", "«abcdefg» abcdefgh");
    words("«abcdefghi» abcdefgh", "abcdefgh «abcdefghi»");
}

#[test]
fn a_repeated_word_is_worth_less() {
    words("dog «cat cat»", "«cat» dog");
    words("«dog» cat", "cat «dog»");
}

#[test]
fn underscores_are_worth_less_than_punctuation() {
    words("«__» to", "to «__»");
    words(",;( «to»", "«to» ,;(");
}

#[test]
fn a_ruled_line_is_worth_little_however_long_it_is() {
    words("Installation notes\n«-------»", "«-------»\nInstallation notes");
    words("«Installation notes»\n-+*/=<>^|&%", "-+*/=<>^|&%\n«Installation notes»");
}

#[test]
fn a_word_prefers_a_line_that_is_the_same_as_its_own() {
    words("«x»\ngo a\n«y»", "«1\ngo a b»\ngo a\n«2»");
    words("«x»\ngo a\n«y»", "«1»\ngo a «b\ngo a c\n2»");
}

#[test]
fn punctuation_is_worth_more_at_the_end_of_both_lines() {
    words("«a b»;\n«c d»", "«1 2»;\n«3 4»");
    words("«a b; c d»", "«1 2; 3 4»");
}

#[test]
fn a_short_word_is_dropped_from_the_middle_of_a_long_replacement() {
    words("«one two three of six seven eight»", "«red green blue of cat dog hen»");
    words("«one two» of «six seven»", "«red green» of «cat dog»");
}

#[test]
fn words_amid_a_replacement_are_kept_more_readily_if_they_are_a_whole_line() {
    let old = "«a b c d e f g h»\nprint result\n«i j k l m n»";
    words(old, "«1 2 3 4 5 6 7»\nprint result\n«8 9 10 11 12 13 14»");
    words(&old.replace("»\n", "\n").replace("\n«", "\n"), "«1 2 3 4 5 6 7 print result 8 9 10 11 12 13 14»");
}

#[test]
fn changed_punctuation_costs_less_than_changed_words() {
    words("«([{» of «}])»", "«<+*» of «*+>»");
    words("«a b c of d e f»", "«1 2 3 of 4 5 6»");
}

#[test]
fn rare_words_are_found_among_too_many_common_ones() {
    // The longest common subsequence is the zeros, so only the search for rare words offers the rest.
    let (zeros, rare) =
        (["0"; 20].join(" "), "parameter + constructor + instance + template + argument + iterator");
    words(&format!("{rare}\n«{zeros}»"), &format!("«{zeros}»\n{rare}"));
    words(&format!("«parameter»\n{zeros}"), &format!("{zeros}\n«parameter»"));
}

#[test]
fn an_edited_line_keeps_its_own_end() {
    words("f(x);\n", "f(x«, 1»);\n«g();»\n");
    words("f(x);\n", "f(x«, 1)\ng(»);\n");
}

#[test]
fn an_edited_line_keeps_its_own_start() {
    words("let total = 1;\n", "«let y;»\nlet «mut» total = 1;\n");
    words("let total = 1;\n", "let «y;\nvar mut» total = 1;\n");
}

#[test]
fn a_name_that_was_split_is_a_change() {
    words("x «a_»b y «1»", "x «a _»b y «2»");
    words("x a_b y «1»", "x  a_b y «2»");
}

#[test]
fn an_underscore_is_not_kept_alone() {
    words("f(«old_name»)", "f(«new_title»)");
    words("f(«old»_name)", "f(«new»_name)");
}

#[test]
fn an_operator_is_replaced_whole() {
    words("a «!=» b", "a «==» b");
    words("a < b", "a <«=» b");
    words("a ====«+» b", "a ====«=» b");
}

#[test]
fn less_than_half_of_a_name_is_a_scrap() {
    words("«xx_load_y»", "«a load b»");
    words("«x_»load«_y»", "«a» load «b»");
}

#[test]
fn the_point_of_a_number_is_a_scrap() {
    words("at «12:30» sharp", "at «09:45» sharp");
    words("at «ab»:«cd» sharp", "at «ef»:«gh» sharp");
}

#[test]
fn digits_from_another_place_in_a_number_are_a_scrap() {
    words("v «5.3.3»", "v «3.8.1»");
    words("v 5.«3».3", "v 5.«4».3");
}

#[test]
fn a_hyphen_is_a_scrap() {
    words("a «well-known» tool", "a «little-used» tool");
    words("x = «a» - «b»", "x = «c» - «d»");
}

#[test]
fn punctuation_that_is_spaced_differently_next_to_other_punctuation_is_a_scrap() {
    words("x «a[0] * b»", "x «c*d»");
    words("x «a[0]» * «b»", "x «c» * «d»");
    words("x «a» * «b»", "x «c»*«d»");
}

#[test]
fn punctuation_with_changed_punctuation_on_both_sides_is_a_scrap() {
    words("k «&a.b()» k", "k «*c.d[]» k");
    words("k «a».«b()» k", "k «c».«d[]» k");
}

#[test]
fn text_between_two_insertions_is_no_scrap() {
    words("f(load)", "f(«pre_»load«_every»)");
    words("f(«a load»)", "f(«pre_load_every»)");
}

#[test]
fn an_added_line_does_not_slide_into_a_change_on_the_line_above() {
    words("go «a»;\nstop", "go «b»;\n«x;»\nstop");
    words("go «a»;\nstop", "go «b; x»;\nstop");
}

#[test]
fn letters_are_compared_if_more_than_half_of_the_word_stays() {
    letters("a c«a»r«t»s b", "a c«o»r«d»s b");
    letters("a «cart» b", "a «cord» b");
}

#[test]
fn letters_are_compared_if_a_word_at_most_doubles() {
    letters("a test b", "a test«able» b");
    letters("a «test» b", "a «testament» b");
    letters("a cat b", "a cat«nip» b");
    letters("a «do» b", "a «does» b");
}

#[test]
fn swapped_letters_are_one_change() {
    letters("rec«ie»ve", "rec«ei»ve");
    letters("abc«x»defg", "abcde«x»fg");
}

#[test]
fn a_word_is_paired_with_the_one_that_needs_fewer_edits() {
    letters("a colo«u»r b", "a «calaur »color b");
    letters("a c«o»l«o»ur b", "a c«a»l«a»ur b");
}

#[test]
fn the_same_letters_with_other_punctuation_are_kept() {
    letters("a x«-»y«-»z b", "a xyz b");
    letters("a «x-y-z» b", "a «xyw» b");
}

#[test]
fn related_text_without_words_keeps_all_but_its_shortest_runs() {
    let dna = "ACGTTGCAAGCTTAGCCATGGATCCGTA".repeat(2);
    letters(&format!("{dna}«wwww»CAG«xxxx»{dna}"), &format!("{dna}«yyyy»CAG«zzzz»{dna}"));
    letters(&format!("{dna}«wwwwCAxxxx»{dna}"), &format!("{dna}«yyyyCAzzzz»{dna}"));
}

#[test]
fn unrelated_text_without_words_keeps_only_long_runs() {
    let (old, new) = ("x".repeat(30), "y".repeat(30));
    let mut rng = Rng::with_seed(1);
    let run: String = (0..24).map(|_| rng.digit(10)).collect();
    letters(&format!("«{old}»{run}«{old}»"), &format!("«{new}»{run}«{new}»"));
    letters(&format!("«{old}{}{old}»", &run[1..]), &format!("«{new}{}{new}»", &run[1..]));
}

#[test]
fn text_without_words_is_related_if_it_shares_most_letters() {
    let text = |changed: &str| format!("abcdefg«{changed}»hijklmn«{changed}»opqrstu«{changed}»");
    letters(&text("xxx"), &text("yyy"));
    let whole = |changed| format!("«{}»", text(changed).replace(['«', '»'], ""));
    letters(&whole("xxxx"), &whole("yyyy"));
}

#[test]
fn a_replacement_of_several_lines_takes_their_indentation_too() {
    letters("k\n«  one\n  two\n»k\n", "k\n«  six\n  red\n»k\n");
    letters("k\n  «one»\nk\n", "k\n  «six»\nk\n");
}

#[test]
fn blank_lines_are_dropped_if_the_changes_around_them_are_twice_as_long() {
    lines("«one\n\nsix\n»", "«red\n\ncat\n»");
    lines("«one\n»\n\n«six\n»", "«red\n»\n\n«cat\n»");
}

#[test]
fn only_a_blank_line_is_dropped_from_between_two_insertions() {
    let (above, below) =
        ("a b c d e f g h i j k\nl m n o p q r s t\n", "1 2 3 4 5 6 7 8 9\n10 11 12 13 14 15\n");
    lines("«\n»", &format!("«{above}\n{below}»"));
    lines("}\n", &format!("«{above}»}}\n«{below}»"));
}

#[test]
fn three_lines_keep_their_keys_however_much_else_changes() {
    let rows = |keys: &[&str], values: &str, shape: &dyn Fn(&str, &str) -> String| -> String {
        keys.iter().map(|key| shape(key, values)).collect()
    };
    let (old, new) = ("a b c d e f g h i j", "1 2 3 4 5 6 7 8 9 0");
    let first = |key: &str, values: &str| format!("{key} «{values}»\n");
    let last = |key: &str, values: &str| format!("«{values}» {key}\n");
    let field = |key: &str, values: &str| format!("set {key}=«{values}»\n");
    for shape in [&first as &dyn Fn(&str, &str) -> String, &last, &field] {
        words(&rows(&["x", "y", "z"], old, shape), &rows(&["x", "y", "z"], new, shape));
    }
    words(&format!("«x {old}\ny {old}\nz {old}»"), &format!("«x {new}\ny {new}\nw {new}»"));
}

#[test]
fn the_markers_that_continue_a_comment_do_not_outweigh_a_word() {
    words("/// one a\n«///» two", "/// one\n«///» a two");
    words("one «a»\n+-* two", "one\n+-* «a» two");
}

#[test]
fn only_a_short_run_is_a_scrap() {
    words("v «9.1.2 x»", "v «1.2.8 y»");
    words("v «9.»1.2.3 «x»", "v 1.2.3«.8 y»");
}
