namespace Multidrop.GrafSyteco;

/// <summary>The setting <c>model</c>. The number decides the key map, and the series what can be drawn.</summary>
public enum PanelModel
{
    /// <summary>ITS 6100.</summary>
    Its61,

    /// <summary>ITS 6200.</summary>
    Its62,

    /// <summary>ITS 6300.</summary>
    Its63,

    /// <summary>ITS 6700.</summary>
    Its67,

    /// <summary>ITS 6800.</summary>
    Its68,

    /// <summary>ITS 7100.</summary>
    Its71,

    /// <summary>ITS 7200.</summary>
    Its72,

    /// <summary>ITS 7700.</summary>
    Its77,

    /// <summary>ITS 7800.</summary>
    Its78,

    /// <summary>AT 6100.</summary>
    At61,

    /// <summary>AT 6200.</summary>
    At62,

    /// <summary>AT 6300.</summary>
    At63,

    /// <summary>AT 6700.</summary>
    At67,

    /// <summary>AT 6800.</summary>
    At68,

    /// <summary>AT 7100.</summary>
    At71,

    /// <summary>AT 7200.</summary>
    At72,

    /// <summary>AT 7700.</summary>
    At77,

    /// <summary>AT 7800.</summary>
    At78,
}

internal static class PanelModels
{
    public static bool IsAt(this PanelModel model) => model >= PanelModel.At61;

    public static bool TakesKeyCodes(this PanelModel model) => model >= PanelModel.Its71;

    /// <summary>The two digits of the model's name.</summary>
    public static int Number(this PanelModel model) => Drivers.Values.ToInteger(model.ToString()[^2..], 0, 99);
}
