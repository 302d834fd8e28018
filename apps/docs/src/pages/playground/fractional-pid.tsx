export { default } from '../../playground/fopid/page';
