using DataPipe.Core.Compiler;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Hosting;
using DataPipe.Tests.Pipelines;

namespace DataPipe.Tests.Engine;

public sealed class RecordPackTests
{
    [Fact]
    public void A_version_2_part_gives_each_expanded_record_the_input_that_it_holds_once()
    {
        var run = new RunContext(TestRun.Compile("steps: [expand: apps]"), new RunEnvironment())
        {
            Formats = StandardFormats.Shared,
        };
        var batch = new RecordBatch(run);

        RecordPack.Read(File.ReadAllBytes(TestFiles.Fixture("queue/v2-expanded.pack")), batch, run, new ShapeCache());

        var records = batch.Records.ToArray();
        Assert.Equal(["git", "vim", "zip", "ssh"], records.Select(record => record.Current[0].AsString));
        Assert.Equal(["1", "2", "3", "4"], records.Select(record => record.Items["expand"].ToText()));
        Assert.All(records, record =>
            Assert.Equal("""{"apps":["git","vim","zip","ssh"]}""", JsonFormat.ToText(record.Input.ToValue()))
        );
    }
}
