-- Spanish names with the key word first, natural keys, a calendar and a star.
SELECT setseed(0.4);
CREATE FUNCTION pick(n int) RETURNS int RETURN 1 + floor(random() * n);

CREATE TABLE provincias (cod_provincia char(2) PRIMARY KEY, nombre text);
INSERT INTO provincias SELECT lpad(i::text, 2, '0'), 'provincia ' || i FROM generate_series(1, 52) i;
CREATE TABLE ciudades (id_ciudad int PRIMARY KEY, cod_provincia char(2) REFERENCES provincias, habitantes int);
INSERT INTO ciudades SELECT i, lpad(pick(52)::text, 2, '0'), pick(900000) FROM generate_series(1, 400) i;
CREATE TABLE especialidades (id int PRIMARY KEY, nombre text);
INSERT INTO especialidades SELECT i, 'especialidad ' || i FROM generate_series(1, 24) i;
CREATE TABLE hospitales (id int PRIMARY KEY, id_ciudad int REFERENCES ciudades, camas int, plantas int);
INSERT INTO hospitales SELECT i, pick(400), 20 + pick(380), pick(9) FROM generate_series(1, 31) i;
CREATE TABLE medicos (num_colegiado int PRIMARY KEY, id_especialidad int REFERENCES especialidades,
                      hospital int REFERENCES hospitales, jefe int REFERENCES medicos, antiguedad int);
INSERT INTO medicos SELECT 280000 + 7 * i, pick(24), pick(31), CASE WHEN i > 30 THEN 280000 + 7 * pick(30) END, pick(35) FROM generate_series(1, 600) i;
CREATE TABLE pacientes (dni text PRIMARY KEY, id_ciudad_nacimiento int REFERENCES ciudades, id_ciudad_residencia int REFERENCES ciudades,
                        edad int, peso int, sexo char(1));
INSERT INTO pacientes SELECT (10000000 + 911 * i) || 'X', pick(400), pick(pick(400)), pick(95), 40 + pick(70), ('{H,M}'::text[])[pick(2)] FROM generate_series(1, 8000) i;
CREATE TABLE calendario (fecha date PRIMARY KEY, mes int, trimestre int, dia_semana int);
INSERT INTO calendario SELECT d, extract(month FROM d), extract(quarter FROM d), extract(isodow FROM d) FROM generate_series(timestamp '2022-01-01', '2024-12-31', '1 day') d;
CREATE TABLE salas (id_hospital int REFERENCES hospitales, num_sala int, plazas int, PRIMARY KEY (id_hospital, num_sala));
INSERT INTO salas SELECT h, s, pick(6) FROM generate_series(1, 31) h, generate_series(1, 3 + h % 9) s;
CREATE TABLE citas (id_cita int PRIMARY KEY, paciente text REFERENCES pacientes, id_medico int REFERENCES medicos, fecha date REFERENCES calendario,
                    id_hospital int REFERENCES hospitales, num_sala int, minutos int, FOREIGN KEY (id_hospital, num_sala) REFERENCES salas);
INSERT INTO citas SELECT row_number() OVER (), (10000000 + 911 * pick(8000)) || 'X', 280000 + 7 * pick(600), date '2022-01-01' + pick(900), id_hospital, num_sala, 5 * pick(12) FROM salas, generate_series(1, 70);
CREATE TABLE medicamentos (idmedicamento int PRIMARY KEY, miligramos int);
INSERT INTO medicamentos SELECT i, 25 * pick(40) FROM generate_series(1, 1500) i;
CREATE TABLE recetas (idcita int REFERENCES citas, idmedicamento int REFERENCES medicamentos, dosis int, dias int, PRIMARY KEY (idcita, idmedicamento));
INSERT INTO recetas SELECT DISTINCT ON (1, 2) pick(14000), pick(pick(1500)), pick(4), pick(30) FROM generate_series(1, 9000);
CREATE TABLE d_tiempo (tiempo_sk int PRIMARY KEY, anio int);
INSERT INTO d_tiempo SELECT to_char(fecha, 'YYYYMMDD')::int, extract(year FROM fecha) FROM calendario;
CREATE TABLE f_ingresos (entrada_sk int REFERENCES d_tiempo, salida_sk int REFERENCES d_tiempo, hospital_sk int REFERENCES hospitales, noches int);
INSERT INTO f_ingresos SELECT to_char(date '2022-01-01' + pick(1000), 'YYYYMMDD')::int, to_char(date '2022-01-09' + pick(1000), 'YYYYMMDD')::int, pick(31), pick(21) FROM generate_series(1, 5000);
