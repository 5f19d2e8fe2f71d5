use parser::Parser;
use parser::syntax::{Expr, G, Nest, Show, Sum};

fn main() {
    let (tree, errors) = Parser::new("a + b pair c d e").syntax_tree();
    let statements = G::cast(tree.root()).unwrap().statement().map(|it| it.node().text());
    assert_eq!((statements.collect::<Vec<_>>(), errors.len()), (vec!["a + b", "pair c d", "e"], 0));

    let (tree, _) = Parser::new("nest a, ! b, ! c").syntax_tree();
    let nest = tree.root().children().find_map(Nest::cast).unwrap();
    assert_eq!(nest.name().unwrap().node().text(), "a");
    assert_eq!(nest.inner().map(|it| it.node().text()).collect::<Vec<_>>(), ["b", "c"]);

    let (tree, _) = Parser::new("tell a").syntax_tree();
    let show = tree.root().children().find_map(Show::cast).unwrap();
    assert!(matches!(show.shown(), Some(Expr::Name(_))));

    let (tree, errors) = Parser::new("show + b").syntax_tree();
    let sum = tree.root().descendants().find_map(Sum::cast).unwrap();
    assert_eq!((sum.left(), sum.right().unwrap().node().text(), errors.len()), (None, "b", 1));
}
