using DataPipe.Core.Engine.Modes;
using DataPipe.Tests.Engine;

namespace DataPipe.Tests.Tables;

public sealed class CompareTests : IDisposable
{
    private const string Table = "id,dept,mail\n1,IT,a@x\n2,HR,b@x\n3,Ops,c@x\n";

    private readonly Job _job = new Job().With("is.csv", Table);

    public void Dispose() => _job.Dispose();

    [Fact]
    public void Tells_each_change_with_its_values_and_its_row()
    {
        var run = Run(
            "id,dept\n4,IT\n2,Sales\n1, IT \n",
            "steps: [{ compare: { path: is.csv, match: id } }]",
            "out.jsonl"
        ).Run;

        Assert.Equal(
            """
            {"id":"4","dept":"IT","change":"added","changes":[],"current":null}
            {"id":"2","dept":"Sales","change":"changed","changes":[{"field":"dept","old":"HR","new":"Sales"}],"current":{"id":"2","dept":"HR","mail":"b@x"}}
            {"id":"1","dept":" IT ","change":"same","changes":[],"current":{"id":"1","dept":"IT","mail":"a@x"}}
            {"id":"3","dept":"Ops","change":"removed","changes":[],"current":{"id":"3","dept":"Ops","mail":"c@x"}}

            """,
            _job.Read("out.jsonl")
        );
        Assert.Equal((3, 1, 4), (run.Read, run.Added, run.Written));
        Assert.Equal(
            ["added=1", "changed=1", "removed=1", "same=1"],
            run.Steps[0].Counters.Select(c => $"{c.Key}={c.Value}").Order()
        );
    }

    [Theory]
    [InlineData("it", "IT", "", "changed")]
    [InlineData("it", "IT", ", normalizeValues: lower_case", "same")]
    [InlineData("007", "'7'", "", "changed")]
    [InlineData("1.50", "1.5", "", "same")]
    [InlineData("TRUE", "true", "", "same")]
    [InlineData("", "null", "", "same")]
    [InlineData("x", "null", "", "changed")]
    public void Compares_text_as_text_and_typed_values_by_value(string cell, string row, string more, string change) =>
        Assert.Equal(
            $"1:{change}",
            Changes($"id,a\n1,{cell}\n", $"compare: {{ data: [{{ id: 1, a: {row} }}], match: id{more} }}")
        );

    [Fact]
    public void Reads_a_decimal_comma_beside_a_number() =>
        Assert.Equal(
            "1:same 2:changed",
            Changes(
                "id;a\n1;1234,50\n2;2,25\n",
                "compare: { data: [{ id: 1, a: 1234.5 }, { id: 2, a: 225 }], match: id }"
            )
        );

    [Fact]
    public void Fields_and_columns_may_be_paths() =>
        Assert.Equal(
            "A-1:same B-2:changed c3:removed",
            Changes(
                "id,dept\nA-1,IT\nB-2,HR\n",
                "set: { org.unit: $dept }",
                """
                compare: { match: { id: user.no }, fields: { org.unit: user.dept }, normalize: [{ replace: { search: '-', replace: '' } }],
                  data: [{ user: { no: a1, dept: IT } }, { user: { no: b2, dept: X } }, { user: { no: c3, dept: Y } }] }
                """
            )
        );

    [Theory]
    [InlineData("id\n1\n2\n1\n", Table, "in.csv", "key id '1' twice, in line 2 and line 4")]
    [InlineData("id\nx\n1\nX\n", Table, "in.csv", "key id 'X' twice, in line 2 and line 4")]
    [InlineData("id\n1\n", Table + "2,HR,b@x\n", "is.csv", "key id '2' twice, in line 3 and line 5")]
    public void A_repeated_key_names_both_rows(string input, string table, string file, string message)
    {
        _job.With("is.csv", table);
        var error = Assert.Throws<PipelineRunException>(() => Changes(input, Compare()));

        Assert.Equal(("DuplicateKey", _job[file]), (error.ErrorId, error.File));
        Assert.Contains(message, error.Message);
        Assert.DoesNotContain("out.csv", _job.Files);
    }

    [Fact]
    public void Rows_with_a_blank_key_are_left_out_with_one_warning()
    {
        _job.With("is.csv", "id,dept\n1,IT\n,HR\n ,Ops\n");
        var run = Run("id\n1\n", Steps(Compare()));

        Assert.Equal("1:same", Result());
        Assert.Contains("2 rows whose key is blank, first in line 3", Assert.Single(run.Warnings));
    }

    [Fact]
    public void A_row_that_does_not_meet_removeWhen_is_left_out() =>
        Assert.Equal("1:same 3:removed", Changes("id\n1\n", Compare("removeWhen: $current.dept -ne 'HR'")));

    [Theory]
    [InlineData("removeWhen: $current.dpt -ne 'HR'", "no column 'dpt'")]
    [InlineData("fields: { name: nme }", "no column 'nme'")]
    [InlineData("fields: [dept]", "no column 'dept'")]
    [InlineData("removeWhen: $name -ne 'HR'", "$current.name")]
    public void A_name_that_cannot_be_there_fails_the_run(string setting, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<PipelineRunException>(() => Changes("id,name\n1,x\n", Compare(setting))).Message
        );

    [Fact]
    public void A_misspelt_column_of_current_is_warned_of() =>
        Assert.Contains(
            "current.mial is always null",
            Assert.Single(Run("id\n1\n", Steps(Compare(), "set: { to: $current.mial }")).Warnings)
        );

    [Fact]
    public void Columns_that_later_steps_read_are_held_when_the_others_are_not()
    {
        Run(
            "id,dept\n1,IT\n",
            $"steps: [{{ {Compare("fields: dept")} }}, {{ set: {{ to: $current.mail }} }}, {{ select: [id, to] }}]"
        );
        Assert.Equal("id,to\n1,a@x\n2,b@x\n3,c@x\n", _job.Read("out.csv").ReplaceLineEndings("\n"));
    }

    [Theory]
    // A reject keeps its own row, and no other.
    [InlineData("1,IT\n2,\n", "validate: { dept: required }", "", "1:same 3:removed")]
    [InlineData(
        "1,IT\n2,x\n",
        "set: { dept: '$dept -eq \"IT\" ? $dept : $dept * 2' }, onError: continue",
        "",
        "1:same 2:changed 3:removed"
    )]
    // Its key is not known: blank, unreadable, or still to be changed.
    [InlineData("1,IT\n,HR\n", "filter: $true", "", "1:same 2:unknown 3:unknown")]
    [InlineData("1,IT\n2,HR,surplus\n", "filter: $true", "", "1:same 3:unknown")]
    [InlineData(
        "1,IT\n02,\n",
        "validate: { dept: required } }, { set: { id: $id + 0 }",
        "",
        "1:same 2:unknown 3:unknown"
    )]
    [InlineData("1,IT\n,HR\n", "filter: $true", "despiteRejects: true", "1:same 2:removed 3:removed")]
    // Behind a step that holds all records back.
    [InlineData(
        "1,IT\n2,\n",
        "validate: { dept: required } }, { unique: { by: id, keep: best }",
        "",
        "1:same 3:removed"
    )]
    [InlineData(
        "1,IT\n1,IT\n2,\n",
        "validate: { dept: required } }, { group: { by: [id, dept] }",
        "",
        "1:same 3:removed"
    )]
    // A record that is filtered should not be there.
    [InlineData("1,IT\n2,HR\n", "filter: $dept -eq 'IT'", "", "1:same 2:removed 3:removed")]
    public void Nothing_is_removed_on_doubt(string rows, string before, string setting, string expected) =>
        Assert.Equal(expected, Changes($"id,dept\n{rows}", before, Compare(setting)));

    [Fact]
    public void Unknown_rows_are_warned_of() =>
        Assert.Contains(Run("id,dept\n1,IT\n,HR\n", Steps(Compare())).Warnings, warning =>
            warning.Contains("calls 2 rows unknown rather than removed, because the key of 1 rejected record")
        );

    [Fact]
    public void A_field_that_a_failed_step_left_blank_rejects_its_record_and_keeps_its_row()
    {
        var steps = Steps("set: { dept: (10 / $n) }, onError: continue", Compare("fields: dept"));
        Run("id,n\n1,5\n2,0\n", steps);

        Assert.Equal("1:changed 3:removed", Result());
        Assert.Contains("\"rule\":\"failed_field\"", _job.Read("out.csv.rejects.jsonl"));
    }

    [Fact]
    public void A_record_that_is_skipped_keeps_its_row() =>
        Assert.Equal("1:same 2: 3:removed", Changes("id\n1\n2\n", $"{Compare()}, when: $id -eq 1"));

    [Fact]
    public void A_reject_of_a_later_step_casts_no_doubt() =>
        Assert.Equal(
            "1:same 3:removed",
            Changes("id,dept\n1,IT\n2,\n", Compare(), "validate: { dept: required }", "set: { id: $id }")
        );

    [Theory]
    [InlineData(100, 80, "", true)]
    [InlineData(100, 79, "", false)]
    [InlineData(12, 2, "", true)]
    [InlineData(12, 1, "", false)]
    [InlineData(100, 99, "maxRemoved: 0", false)]
    [InlineData(100, 50, "maxRemoved: 50%", true)]
    [InlineData(3, 0, "", false)]
    [InlineData(3, 0, "maxRemoved: 100%", true)]
    public void Too_many_removals_fail_the_run_and_change_no_file(int rows, int records, string setting, bool passes)
    {
        static string Ids(int count) => $"id\n{string.Concat(Enumerable.Range(1, count).Select(id => $"{id}\n"))}";
        _job.With("is.csv", Ids(rows)).With("out.csv", "before");

        var error = Record.Exception(() => Run(Ids(records), Steps(Compare(setting))));

        Assert.Equal(passes ? null : "TooManyRemovals", (error as PipelineRunException)?.ErrorId);
        Assert.Equal(passes ? rows + 1 : 1, File.ReadAllLines(_job["out.csv"]).Length);
    }

    [Fact]
    public void A_forecast_only_warns_of_too_many_removals()
    {
        _job.With("in.csv", "id\n1\n");
        var run = _job.Run(Steps(Compare("maxRemoved: 1")), "in.csv", "out.csv", request =>
            request with
            {
                Mode = ForecastMode.Instance,
            }
        );
        Assert.Contains("would remove 2 of its table's 3 rows", Assert.Single(run.Warnings));
    }

    [Theory]
    [InlineData("2,\n", "", "1:same 3:removed")]
    [InlineData("2,HR,surplus\n", "", "1:same 3:unknown")]
    [InlineData("2,HR\n", "when: '$dept -eq \"IT\" -or $dept * 2 -gt 0', ", "1:same 3:removed")]
    public void In_an_outputs_own_steps_it_hears_of_the_rejects_before(string row, string when, string expected)
    {
        _job.With("in.csv", $"id,dept\n1,IT\n{row}");
        _job.Run(
            $$"""
            input: { path: in.csv }
            steps: [{ validate: { dept: required } }]
            outputs: [{ path: out.csv, {{when}}steps: [{ {{Compare()}} }, { select: [id, change] }] }]
            """
        );
        Assert.Equal(expected, Result());
    }

    [Fact]
    public void In_an_inputs_own_steps_its_rows_follow_that_input()
    {
        _job.With("a.csv", "id,dept\n1,IT\n2,\n").With("b.csv", "id\n9\n");
        _job.Run(
            $$"""
            inputs:
              - { name: a, path: a.csv, steps: [{ validate: { dept: required } }, { {{Compare()}} }] }
              - { name: b, path: b.csv }
            outputs: [{ path: out.csv, steps: [{ select: [id, change] }] }]
            """
        );
        Assert.Equal("1:same 3:removed 9:", Result());
    }

    [Fact]
    public void Rejects_that_are_fed_back_remove_only_the_rows_whose_removal_failed()
    {
        var failing = Steps(Compare(), "validate: { dept: { choice: [IT, Ops] } }");
        Run("id,dept\n1,IT\n4,Legal\n", failing);
        Assert.Contains("""{"source":"is.csv","line":3,""", _job.Read("out.csv.rejects.jsonl"));

        _job.Run(Steps(Compare()), "out.csv.rejects.jsonl", "again.csv", Job.FedBack);
        Assert.Equal("4:added 2:removed", Result("again.csv"));
    }

    [Fact]
    public void A_removal_that_is_fed_back_skips_the_steps_before_the_comparison()
    {
        string[] steps =
        [
            "validate: { no: required }",
            "rename: { no: id }",
            "join: { data: [{ id: 1, site: x }], match: id }",
            Compare(),
        ];
        Run("no\n1\n2\n", Steps([.. steps, "validate: { id: { choice: ['1', '2'] } }"]));

        _job.Run(Steps(steps), "out.csv.rejects.jsonl", "again.csv", Job.FedBack);
        Assert.Equal("3:removed", Result("again.csv"));
    }

    private static string Compare(string setting = "") =>
        $"compare: {{ path: is.csv, match: id{(setting == "" ? "" : ", ")}{setting} }}";

    private static string Steps(params string[] steps) =>
        $"steps: [{string.Concat(steps.Select(step => $"{{ {step} }}, "))}{{ select: [id, change] }}]";

    private Pipelines.TestRun Run(string input, string yaml, string output = "out.csv") =>
        _job.With("in.csv", input).Run(yaml, "in.csv", output);

    private string Changes(string input, params string[] steps)
    {
        Run(input, Steps(steps));
        return Result();
    }

    private string Result(string file = "out.csv") =>
        string.Join(' ', File.ReadLines(_job[file]).Skip(1)).Replace(',', ':');
}
