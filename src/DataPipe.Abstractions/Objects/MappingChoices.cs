namespace DataPipe;

/// <summary>How the names of members become keys.</summary>
public enum KeyNaming
{
    AsIs,
    Snake,
    Camel,
    Kebab,
    Pascal,
}

/// <summary>A set of defaults for writing objects.</summary>
public enum MappingConvention
{
    None,
    Api,
}

/// <summary>What happens where a graph cannot be followed any further.</summary>
public enum LimitAction
{
    Error,
    Null,
}

/// <summary>What happens to a key that the class has no member for.</summary>
public enum UnknownMemberAction
{
    Ignore,
    Keep,
    Error,
}

/// <summary>How a typed document marks types and references.</summary>
public enum TypeStyle
{
    Inline,
    Tagged,
    References,
}

/// <summary>The kinds of object that are written in a fixed shape.</summary>
[Flags]
public enum Bridges
{
    None = 0,
    ItemsList = 1,
    Paginator = 2,
    StatusCount = 4,
    Price = 8,
    Translation = 16,
    All = ItemsList | Paginator | StatusCount | Price | Translation,
}

/// <summary>What an API document reports.</summary>
public enum ApiStatus
{
    Success,

    /// <summary>The request was at fault.</summary>
    Fail,

    /// <summary>The server was at fault.</summary>
    Error,
}
