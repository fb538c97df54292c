namespace Multidrop.GrafSyteco;

/// <summary>The versions that a panel reports, each as it came, without blanks at its end.</summary>
/// <param name="Bios">The firmware, up to seven characters.</param>
/// <param name="Tos">The operating system, up to seven characters.</param>
/// <param name="UserData">The first six characters of the project's USERDATA field.</param>
public sealed record PanelIdentity(string Bios, string Tos, string UserData);
