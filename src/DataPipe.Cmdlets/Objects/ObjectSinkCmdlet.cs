using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Formats;

namespace DataPipe.Cmdlets.Objects;

/// <summary>The parameters and work of a cmdlet that turns what a format has read into objects.</summary>
public abstract class ObjectSinkCmdlet : DataPipeCmdlet
{
    private protected ObjectSinkCmdlet()
    {
    }

    [Parameter]
    public SwitchParameter AsHashtable { get; set; }

    [Parameter]
    public SwitchParameter NoEnumerate { get; set; }

    /// <summary>Reads an input to its end and emits its objects. A row with a problem is a non-terminating error.</summary>
    private protected void EmitObjects(InputFile input)
    {
        var writer = new ObjectWriter(AsHashtable);
        List<object?> gathered = [];
        foreach (var row in input.ReadRows())
        {
            FlushWarnings();
            if (row.Problem is { } problem)
                WriteError(ToErrorRecord(problem));
            else if (NoEnumerate)
                gathered.Add(writer.ToObject(row));
            else
                WriteObject(writer.ToObject(row));
        }

        if (NoEnumerate)
            WriteObject(input.Layout == ItemLayout.Single && gathered.Count == 1 ? gathered[0] : gathered.ToArray());
    }
}
