using DataPipe.Core.Matching;
using static DataPipe.Core.Matching.MatchKind;

namespace DataPipe.Tests.Matching;

public class ClusteringTests
{
    private static readonly string[] Strangers =
    [
        "Grace|Hopper|1906-12-09|grace@navy.example",
        "Alan|Turing|1912-06-23|alan@npl.example",
        "Edsger|Dijkstra|1930-05-11|ewd@tue.example",
        "Barbara|Liskov|1939-11-07|liskov@mit.example",
        "Donald|Knuth|1938-01-10|don@tex.example",
        "Niklaus|Wirth|1934-02-15|wirth@eth.example",
    ];

    [Theory]
    [InlineData("ADA|Lovelace |10.12.1815|")]
    [InlineData("Lovelace|Ada|1815-12-10|")]
    [InlineData("A.|Lovelace|1815-12-10|")]
    [InlineData("Ada|Lovleace|1815-10-12|")]
    [InlineData("Ada|King|1815-12-10|ada+news@engine.example")]
    [InlineData("|||Ada@Engine.example")]
    public void Joins_the_ways_of_writing_one_person(string other) =>
        Assert.Equal([0, 0], People("Ada|Lovelace|1815-12-10|ada@engine.example", other).Cluster().Firsts[..2]);

    [Theory]
    [InlineData("Byron|Lovelace|1836-05-12|byron@engine.example")]
    [InlineData("Ada|Yonath|1939-06-22|")]
    [InlineData("|||")]
    [InlineData("n/a|unknown||")]
    public void Keeps_other_people_apart(string other) =>
        Assert.Equal([0, 1], People("Ada|Lovelace|1815-12-10|ada@engine.example", other).Cluster().Firsts[..2]);

    [Theory]
    [InlineData("400 North Oak Avenue #2", true)]
    [InlineData("Apt 2, 400 N Oak Av.", true)]
    [InlineData("402 N Oak Ave Apt 2", false)]
    [InlineData("400 S Oak Ave Apt 2", false)]
    [InlineData("400 N Oak Ave Apt 3", false)]
    public void Texts_that_differ_in_a_number_or_letter_are_other_things(string other, bool isSame)
    {
        string[] streets =
        [
            "400 N Oak Ave Apt 2",
            other,
            "77 Elm Rd",
            "5 W 42nd St",
            "Hauptstraße 9",
            "1 Infinite Loop",
        ];
        Assert.Equal(isSame, Table([Text], streets).Cluster().Firsts[1] == 0);
    }

    [Fact]
    public void An_error_is_found_in_a_table_of_four_names() =>
        Assert.Equal(
            [0, 1, 0, 3],
            Table([Name], ["Ada Lovelace", "Alan Turing", "Ada Lovleace", "Grace Hopper"]).Cluster().Firsts
        );

    [Fact]
    public void A_record_with_something_of_two_clusters_does_not_chain_them()
    {
        var elder = Enumerable.Repeat("John|Smith|1950-03-04|js@one.example", 3);
        var younger = Enumerable.Repeat("John|Smith|1987-11-22|johnny@two.example", 3);
        var firsts = People([.. elder, .. younger, "John|Smith|1950-03-04|johnny@two.example"]).Cluster().Firsts;
        Assert.Equal([0, 0, 0, 3, 3, 3], firsts[..6]);
    }

    [Fact]
    public void Answers_are_obeyed_through_chains()
    {
        var set = People([.. Enumerable.Repeat("Ada|Lovelace|1815-12-10|ada@engine.example", 3)]);
        var firsts = set.Cluster(1, new PairAnswer(new(0, 3), true), new PairAnswer(new(2, 3), false)).Firsts;
        Assert.Equal(firsts[0], firsts[3]);
        Assert.NotEqual(firsts[0], firsts[2]);
    }

    [Fact]
    public void The_result_is_the_same_for_any_number_of_threads()
    {
        var set = GeneratedSets.Make("households", 2000, duplicated: 0.3);
        var one = set.Cluster(threads: 1);
        var many = set.Cluster(threads: 7);
        Assert.Equal(one.Firsts, many.Firsts);
        Assert.Equal(one.Doubts, many.Doubts);
        Assert.All(Enumerable.Range(0, set.Records.Length), at => Assert.Equal(one.LinkOf(at), many.LinkOf(at)));
    }

    [Fact]
    public void A_value_that_all_share_and_a_blank_field_change_nothing()
    {
        var set = GeneratedSets.Make("people", 1000, duplicated: 0.3);
        var padded = new LabelledSet(
            [.. set.Kinds, Code, Text],
            [.. set.Records.Select(record => (string[])[.. record, "US", ""])],
            set.Things
        );
        Assert.InRange(padded.Score(padded.Cluster()).F1, 0.99, 1);
    }

    [Fact]
    public void Many_identical_records_are_one_cluster()
    {
        var set = Table([Name, Name], [.. Enumerable.Repeat("Ada|Lovelace", 20_000)]);
        Assert.All(set.Cluster().Firsts, first => Assert.Equal(0, first));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Tiny_tables_have_no_links(int records)
    {
        var found = Table([Name, Text], [.. Enumerable.Repeat("Ada|Engine", records)]).Cluster();
        Assert.Equal(Enumerable.Range(0, records), found.Firsts);
        Assert.Empty(found.Doubts);
    }

    [Theory]
    [InlineData("Email", "a@b.example", "c@d.example")]
    [InlineData("Date", "2024-01-31", "3 May 1999")]
    [InlineData("Number", "$1,199.00", "4.5")]
    [InlineData("Phone", "+44 20 7946 0958", "(555) 010-4477")]
    [InlineData("Code", "SW1A 1AA", "10115")]
    [InlineData("Text", "12 High Street", "Acme Tools and Dies")]
    [InlineData("Name", "Ada", "Mary Ann")]
    public void The_kind_is_told_from_the_values(string kind, string one, string other)
    {
        var column = new MatchColumn(null);
        column.Add(one);
        column.Add(other);
        Assert.Equal(kind, column.Kind.ToString());
    }

    private static LabelledSet People(params string[] records) =>
        Table([Name, Name, Date, Email], [.. records, .. Strangers]);

    private static LabelledSet Table(MatchKind[] kinds, string[] records) =>
        new(kinds, [.. records.Select(record => record.Split('|'))], records);
}
