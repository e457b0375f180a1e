using System.Collections;
using DataPipe.Core.Objects;
using static DataPipe.Tests.Objects.TestObjects;

namespace DataPipe.Tests.Objects;

public class PortableTests
{
    private static readonly MappingOptions Portable = new() { Portable = true };

    [Fact]
    public void Types_of_the_framework_become_what_PHP_has()
    {
        List<int> shared = [1];
        object[] items =
        [
            1.10m,
            Guid.Empty,
            TimeSpan.FromMinutes(5),
            DayOfWeek.Monday,
            shared,
            shared,
            new Hashtable { [3] = "c" },
            Tuple.Create(7),
            new DateTime(2031, 1, 2).AddTicks(1234567),
        ];

        Assert.Equal(
            """[1.10,"00000000-0000-0000-0000-000000000000","00:05:00","Monday",[1],[1],{"3":"c"},{"@type":"stdClass","m_Item1":7},"""
                + """{"@type":"DateTime","date":"2031-01-02 00:00:00.123456","timezone_type":3,"timezone":"UTC"}]""",
            WriteTyped(items, options: Portable)
        );
    }

    [Fact]
    public void A_cycle_is_kept_if_it_passes_an_object_and_refused_if_not()
    {
        ArrayList list = [];
        list.Add(new Bag { ["all"] = list });
        Assert.Equal("""[{"@type":"stdClass","all":[{"@type":"@0"}]}]""", WriteTyped(list, options: Portable));

        list.Add(list);
        Assert.Equal(
            "UnsupportedValue",
            Assert.Throws<DataPipeException>(() => WriteTyped(list, options: Portable)).ErrorId
        );
    }

    [Fact]
    public void A_sparse_key_has_the_element_name_that_PHP_gives_it()
    {
        var xml = WriteTyped(new Hashtable { ["3"] = "c" }, TypeStyle.Tagged, "xml");

        Assert.Contains("<np_serializer_element_integer_3>", xml, StringComparison.Ordinal);
    }

    [Fact]
    public void An_object_with_a_name_and_a_value_is_no_enum()
    {
        var header = new Bag("Microsoft.Graph.Header") { ["name"] = "a", ["value"] = 1 };

        Assert.Equal("""{"@type":"stdClass","name":"a","value":1}""", WriteTyped(header, options: Portable));
    }

    [Fact]
    public void A_map_that_is_its_own_key_is_refused()
    {
        Hashtable table = [];
        table[table] = 1;

        Fails("UnsupportedValue", () => WriteTyped(table, options: Portable));
    }

    [Fact]
    public void Normalizers_that_lead_back_to_their_object_are_refused()
    {
        var bag = new Bag("Ring");
        var list = new TitledList();
        var normalizers = new Normalizers();
        normalizers.Register(new Normalizer("Ring", null) { To = _ => list });
        normalizers.Register(new Normalizer("List", typeof(TitledList)) { To = _ => bag });

        Fails("UnsupportedValue", () => WriteTyped(bag, options: Portable with { Normalizers = normalizers }));
    }

    [Fact]
    public void A_list_with_members_of_its_own_is_refused() =>
        Fails("UnsupportedValue", () => WriteTyped(new TitledList { Title = "a" }, options: Portable));

    private sealed class TitledList : List<int>
    {
        public string Title { get; set; }
    }
}
