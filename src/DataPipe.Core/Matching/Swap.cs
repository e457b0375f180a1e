namespace DataPipe.Core.Matching;

/// <summary>Two name fields whose values one record has in each other's place. The default is no swap.</summary>
internal readonly record struct Swap(byte One, byte Other)
{
    public bool Exists => One != Other;

    /// <summary>The field of the second record that is compared with this field of the first.</summary>
    public int PartnerOf(int field)
    {
        if (field == One)
            return Other;
        return field == Other ? One : field;
    }
}
