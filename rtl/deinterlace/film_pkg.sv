// The film detector's verdict on a field is {takes_next, a bit for each band that may be woven}.
package film_pkg;

  localparam int BANDS = 32, BAND_W = 5, FILM_W = BANDS + 1;

endpackage
