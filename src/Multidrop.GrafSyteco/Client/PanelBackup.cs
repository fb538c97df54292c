namespace Multidrop.GrafSyteco;

/// <summary>The range of the project memory that was saved or restored. The file is raw, and holds only its bytes.</summary>
/// <param name="Bank">0 to 255.</param>
/// <param name="Address">Its first byte within the bank, 0 to 65535.</param>
/// <param name="Bytes">Its size, and the file's.</param>
public sealed record PanelBackup(int Bank, int Address, int Bytes);
