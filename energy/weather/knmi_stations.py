"""KNMI's land stations, as the header of its web queries lists them. Decade files give only the number."""

from typing import NamedTuple


class Station(NamedTuple):
    name: str
    latitude_deg: float
    longitude_deg: float
    elevation_m: float


STATIONS = {
    210: Station("Valkenburg Zh", 52.171, 4.430, -0.2),
    215: Station("Voorschoten", 52.141, 4.437, -1.1),
    235: Station("De Kooy", 52.928, 4.781, 1.2),
    240: Station("Schiphol", 52.318, 4.790, -3.3),
    242: Station("Vlieland", 53.241, 4.921, 10.8),
    249: Station("Berkhout", 52.644, 4.979, -2.4),
    251: Station("Hoorn Terschelling", 53.392, 5.346, 0.7),
    257: Station("Wijk aan Zee", 52.506, 4.603, 8.5),
    260: Station("De Bilt", 52.100, 5.180, 1.9),
    265: Station("Soesterberg", 52.130, 5.274, 13.9),
    267: Station("Stavoren", 52.898, 5.384, -1.3),
    269: Station("Lelystad", 52.458, 5.520, -3.7),
    270: Station("Leeuwarden", 53.224, 5.752, 1.2),
    273: Station("Marknesse", 52.703, 5.888, -3.3),
    275: Station("Deelen", 52.056, 5.873, 48.2),
    277: Station("Lauwersoog", 53.413, 6.200, 2.9),
    278: Station("Heino", 52.435, 6.259, 3.6),
    279: Station("Hoogeveen", 52.750, 6.574, 15.8),
    280: Station("Eelde", 53.125, 6.585, 5.2),
    283: Station("Hupsel", 52.069, 6.657, 29.1),
    286: Station("Nieuw Beerta", 53.196, 7.150, -0.2),
    290: Station("Twenthe", 52.274, 6.891, 34.8),
    310: Station("Vlissingen", 51.442, 3.596, 8.0),
    319: Station("Westdorpe", 51.226, 3.861, 1.7),
    323: Station("Wilhelminadorp", 51.527, 3.884, 1.4),
    330: Station("Hoek van Holland", 51.992, 4.122, 11.9),
    340: Station("Woensdrecht", 51.449, 4.342, 19.2),
    344: Station("Rotterdam", 51.962, 4.447, -4.3),
    348: Station("Cabauw Mast", 51.970, 4.926, -0.7),
    350: Station("Gilze-Rijen", 51.566, 4.936, 14.9),
    356: Station("Herwijnen", 51.859, 5.146, 0.7),
    370: Station("Eindhoven", 51.451, 5.377, 22.6),
    375: Station("Volkel", 51.659, 5.707, 22.0),
    377: Station("Ell", 51.198, 5.763, 30.0),
    380: Station("Maastricht", 50.906, 5.762, 114.3),
    391: Station("Arcen", 51.498, 6.197, 19.5),
}
