-- A three-tap horizontal filter on a DE/HS/VS raster. The weights are registers, in 64ths.
-- It repeats the pixels at the ends of a line, truncates the sum and clamps it.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity peaking is
  generic (BITS : positive := 8);
  port (
    pix_clk  : in  std_logic;
    cfg_addr : in  std_logic_vector(1 downto 0);
    cfg_data : in  std_logic_vector(7 downto 0);
    cfg_we   : in  std_logic;
    bypass   : in  std_logic;
    vid_in   : in  std_logic_vector(BITS - 1 downto 0);
    de_in    : in  std_logic;
    hs_in    : in  std_logic;
    vs_in    : in  std_logic;
    vid_out  : out std_logic_vector(BITS - 1 downto 0) := (others => '0');
    de_out   : out std_logic := '0';
    hs_out   : out std_logic := '0';
    vs_out   : out std_logic := '0'
  );
end entity;

architecture rtl of peaking is
  subtype pixel is natural range 0 to 2 ** BITS - 1;
  type weight_list is array (0 to 2) of integer range -128 to 127;

  signal weights      : weight_list := (0, 64, 0);
  signal left, centre : pixel       := 0;
  signal de, hs, vs   : std_logic   := '0';
begin
  process (pix_clk)
    variable arrived, right : pixel;
    variable sum            : integer;
  begin
    if rising_edge(pix_clk) then
      if cfg_we = '1' then
        weights(to_integer(unsigned(cfg_addr))) <= to_integer(signed(cfg_data));
      end if;

      arrived := to_integer(unsigned(vid_in)) when de_in = '1' else 0;
      right   := arrived when de_in = '1' else centre;
      sum     := weights(0) * left + weights(1) * centre + weights(2) * right;
      sum     := centre when bypass = '1' else minimum(maximum(sum, 0) / 64, pixel'high);

      left    <= centre when de = '1' else arrived;
      centre  <= arrived;
      vid_out <= std_logic_vector(to_unsigned(sum, BITS));
      (de, hs, vs)             <= std_logic_vector'(de_in & hs_in & vs_in);
      (de_out, hs_out, vs_out) <= std_logic_vector'(de & hs & vs);
    end if;
  end process;
end architecture;
