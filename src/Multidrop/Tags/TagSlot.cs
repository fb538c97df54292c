namespace Multidrop.Tags;

/// <summary>A tag as subscribers know it, by name. Its device's lock guards it.</summary>
internal sealed class TagSlot(string name)
{
    public string Name => name;

    public bool IsInPlant { get; set; }

    public Sample? Latest { get; set; }

    /// <summary>The subscribers of this tag alone.</summary>
    public List<Feed>? Feeds { get; set; }
}
