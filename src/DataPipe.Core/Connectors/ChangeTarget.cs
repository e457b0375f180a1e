using DataPipe.Core.Calls;

namespace DataPipe.Core.Connectors;

/// <summary>The checked settings of a database table or a web service that an output changes. Immutable.</summary>
internal abstract class ChangeTarget
{
    /// <summary>The pipeline's parameters that the settings name.</summary>
    public abstract IReadOnlyList<string> Parameters { get; }

    /// <summary>The record's fields that the settings name, which the records must have.</summary>
    public abstract IReadOnlyList<string> Fields { get; }

    /// <summary>True when every field of a record is written, as into a table, and not only <see cref="Fields"/>.</summary>
    public virtual bool WritesAllFields => false;

    /// <summary>The fields that tell which row a record stands for. A record in which one is blank is refused.</summary>
    public virtual IReadOnlyList<string> KeyFields => [];

    /// <summary>True when rows that no record names are removed, so that the run must tell of its rejects.</summary>
    public virtual bool RemovesRows => false;

    /// <summary>Fills in parameters and variables, and connects where that shows a mistake early. It changes nothing.</summary>
    public abstract ChangeSession Open(SourceContext context);
}
