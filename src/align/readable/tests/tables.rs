//! What is taken for a table, and how its columns and rows are paired.

use fastrand::Rng;

use super::{changed_bytes, letters, words};
use crate::align::readable::Table;
use crate::base::{Pair, SIDES};
use crate::tokens::Unit;

fn is_table(name: &str, old: &str, new: &str) -> bool {
    Table::recognise(Pair::new(old, new).map(str::as_bytes), &[name.as_bytes()]).is_some()
}

#[test]
fn cells_are_compared_with_the_cells_of_their_own_column() {
    for separator in [",", ";", "|"] {
        words(&"r1,0,«0»,«1»,0".replace(',', separator), &"r1,0,«1»,«0»,0".replace(',', separator));
    }
    words("c,«10»,«20»,«30»,«40»", "c,«20»,«30»,«40»,«50»");
    words("c\t«10»\t«20»\t«30»", "c\t«20»\t«30»\t«40»");
    words("| a | «yes» | «no»  |", "| a | «no»  | «yes» |");
    words("a,\"x,y\",«1»,«2»", "a,\"x,y\",«2»,«3»");
    words("a,\"x \"\",\"\" y\",«1»,«2»", "a,\"x \"\",\"\" y\",«2»,«3»");
    words("a,«1»,,x", "a,,«1»,x");
    letters("r1,0,«0»,«1»,0", "r1,0,«1»,«0»,0");
}

#[test]
fn a_number_changes_whole_and_a_phrase_by_word() {
    words("a,«93.64»,\"New «York»\"", "a,«93.70»,\"New «Jersey»\"");
}

#[test]
fn numbers_between_spaces_are_a_table_if_there_are_three_rows() {
    words("1 «5» «6» «7»\n2 5 6 7\n3 5 6 7", "1 «6» «7» «8»\n2 5 6 7\n3 5 6 7");
    words("1 «5» 6 7\n2 5 6 7", "1 6 7 «8»\n2 5 6 7");
    assert!(!is_table("", "one two\nsix ten\nred tan", "a b\nc d\ne f"));
}

#[test]
fn code_and_prose_are_no_table() {
    words("f(«a,»b,c,d)", "f(b,c,d«,e»)");
    words("    «a,»b,c,d", "    b,c,d«,e»");
    words("«red,» green, blue", "green, blue«, pink»");
    for line in
        ["a,b,c,", "int a,b,c;", "x=a|b|c", "cat f | sort | uniq", "for(a;b;c)", "\tfoo\tbar\tbaz", "a,b"]
    {
        assert!(!is_table("", line, line), "{line}");
    }
    for lines in ["f(a,b,c)\nf(d,e,f)\nf(g,h,i)", "a, b, c,\nd, e, f,\ng, h, i,", "int\ta;\nint\tb;\nint\tc;"]
    {
        assert!(!is_table("", lines, lines), "{lines}");
    }
}

#[test]
fn more_rows_or_the_name_of_the_file_make_up_for_a_doubtful_look() {
    let rows = |count| "red, green, blue\n".repeat(count);
    assert!(is_table("", &rows(3), &rows(3)));
    assert!(!is_table("", &rows(2), &rows(2)));
    assert!(is_table("colours.CSV", &rows(1), &rows(1)));
    assert!(!is_table("colours.tsv", &rows(1), &rows(1)));
    assert!(is_table("a.csv", "a,b,c", "a,b,c,d"));
    assert!(!is_table("a.txt", "a,b,c", "a,b,c,d"));
}

#[test]
fn a_semicolon_is_preferred_to_a_decimal_comma() {
    words("a;«1,5»;«2,5»\nb;1,5;2,5", "a;«2,6»;«3,7»\nb;1,5;2,5");
}

#[test]
fn the_heading_tells_which_column_was_added_removed_or_moved() {
    words("id,a,b\nx,0,0\ny,1,1", "id,a,«n,»b\nx,0,«0,»0\ny,1,«1,»1");
    words("id,a«,b»\nx,0«,0»\ny,1«,1»", "id,a\nx,0\ny,1");
    words("«a,»b,c\n«0,»0,0\n«1,»1,0", "b,c«,a»\n0,0«,0»\n1,0«,1»");
    words("id,«a»,b\nx,0,0\ny,«1»,1", "id,«z»,b\nx,0,0\ny,«0»,1");
}

#[test]
fn three_rows_tell_that_a_column_moved_unless_the_heading_stayed() {
    words("a,«1,»2,3\nb,«4,»5,6\nc,«7,»8,9", "a,2,3«,1»\nb,5,6«,4»\nc,8,9«,7»");
    words("a,«1»,«2»,«3»\nb,«4»,«5»,«6»", "a,«2»,«3»,«1»\nb,«5»,«6»,«4»");
    words(
        "n,x,y,z\na,«1»,«2»,«3»\nb,«4»,«5»,«6»\nc,«7»,«8»,«9»",
        "n,x,y,z\na,«2»,«3»,«1»\nb,«5»,«6»,«4»\nc,«8»,«9»,«7»",
    );
}

#[test]
fn a_row_keeps_its_partner_when_rows_are_inserted_before_it() {
    words("cat,«0»,0,0\n«dog,1,1,1\neel,1,0,1»", "«ant,0,0,0\nbee,1,1,1»\ncat,«1»,0,0");
    words("k,1,2,«3»\nk,4,5,«6»", "«k,7,8,9»\nk,1,2,«0»\nk,4,5,«0»");
    words("«1»,a,b\n«2»,c,d\n«3»,e,f", "«1,x,y\n2»,a,b\n«3»,c,d\n«4»,e,f");
}

#[test]
fn a_key_that_repeats_decides_between_rows_that_are_as_alike() {
    words("k,v,w\na,0,«1»\na,1,«1»\nb,«0»,0", "k,v,w\n«z,0,1»\na,0,«0»\na,1,«0»\nb,«1»,0");
}

#[test]
fn a_row_about_something_else_is_replaced_whole() {
    words("«cat,Oslo,red,big»", "«dog,Rome,red,old»");
    words("«cat»,«Oslo»,red,big", "«dog»,«Rome»,red,big");
    words("«1»,«2»,«3»,«4»", "«5»,«6»,«7»,«8»");
}

#[test]
fn a_line_with_another_number_of_cells_is_aligned_by_word() {
    let table = "a,1,2\n".repeat(30);
    words(&format!("{table}b,«1»,«2»\n# an «old» note"), &format!("{table}b,«2»,«3»\n# an «odd» note"));
}

#[test]
fn planted_cell_edits_are_marked_exactly() {
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let (separator, width, values) =
            (rng.choice([',', ';', '|']).unwrap(), rng.usize(5..10), rng.u32(2..4));
        let (mut text, mut planted) = (Pair::<String>::default(), Pair::<Vec<bool>>::default());
        for row in 0..[2, 10, 120][seed as usize / 4 % 3] {
            let key = match seed % 4 {
                0 => format!("r{row}"),
                1 => (0..6).map(|_| rng.lowercase()).collect(),
                2 => format!("k{}", row / 3),
                _ => "0".into(),
            };
            let cells: Vec<Pair<u32>> = (0..width)
                .map(|_| (rng.u32(..values), rng.usize(..10) == 0))
                .map(|(value, is_edited)| Pair::new(value, (value + u32::from(is_edited)) % values))
                .collect();
            for side in SIDES.both() {
                let (text, planted) = (side.pick_mut(&mut text), side.pick_mut(&mut planted));
                *text += &key;
                for cell in &cells {
                    *text += &format!("{separator}{}", side.pick(cell));
                    planted.resize(text.len() - 1, false);
                    planted.push(cell.old != cell.new);
                }
                text.push('\n');
                planted.push(false);
            }
        }
        assert!(changed_bytes(Unit::Word, text.each().map(String::as_str)) == planted, "seed {seed}");
    }
}
